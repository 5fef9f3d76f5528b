// The map that fills a window. It ties the parts together, and keeps the view in the address.
import { BASE_ZOOM, boundsOf, boxOf, createMap, number, showWhole } from "./ground.js";
import { Layers } from "./layers.js";
import { List } from "./list.js";
import { Highlight, Marks } from "./marks.js";
import { address, ask, cancel } from "./server.js";
import { Sketch } from "./sketch.js";

// A screen's pixels in a metre, taken as 96 to the inch.
const PIXELS_A_METRE = 3779.5;
const placeText = ({ lat, lng }, separator) => [lat, lng].map((metres) => metres.toFixed(2)).join(separator);

export const startPage = (root, config) => new MapPage(root, config).start();

class MapPage {
  constructor(root, config) {
    Object.assign(this, { root, config, marks: new Map(), chosen: null, given: new URLSearchParams(location.search) });
    this.map = createMap(this.part("map"), config);
    this.highlight = new Highlight(this.map);
    this.sketch = new Sketch(this.map, root, (places) => this.sendPin(places));
    this.layers = new Layers(this.map, config, this.part("layers"), this.given, () => this.refresh());
    this.list = new List(root, config, this.given, {
      values: () => ({ ...this.layers.values(), box: boxOf(this.map) }),
      onChoose: (position, item) => this.choose(this.list.query(), { position, item }),
      onChange: () => (this.close(), this.drawMarks()),
    });
  }

  part(name) {
    return this.root.querySelector(`[data-part=${name}]`);
  }

  async start() {
    const { given, map, list } = this;
    const at = given.get("at")?.split(",").map(Number), placed = at?.length === 2 && at.every(Number.isFinite);
    if (placed) map.setView(at, Math.round(Number(given.get("zoom") ?? BASE_ZOOM)) || 0);
    else await this.showWhole();
    this.listen();
    if (list.name === "search") this.root.querySelector("[name=q]").value = list.chosen.q ?? "";
    await Promise.all([list.load(), this.drawMarks()]);
    if (given.has("object")) await this.choose({ ...this.layers.values(), list: "here" }, { item: given.get("object") }, { move: !placed });
    else if (given.has("item")) await this.choose(list.query(), { item: given.get("item"), position: given.get("n") }, { move: !placed });
    this.showPlace(map.getCenter());
    this.root.dataset.ready = "";
  }

  async showWhole() {
    const { config, map } = this, extent = config.extent && boundsOf(config.extent);
    showWhole(map, config, extent);
    // A list that a link has brought is what its reader came for.
    if (extent && !this.given.has("list")) return;
    const probe = new Marks(map, config, () => this.list.query());
    showWhole(map, config, await probe.load(true), extent);
    probe.remove();
  }

  listen() {
    const { map, root } = this;
    map.on("moveend", () => this.refresh());
    map.on("showwhole", () => (this.given.delete("list"), this.showWhole()));
    map.on("mousemove", ({ latlng }) => this.showPlace(latlng));
    map.on("click", ({ latlng }) => this.take(latlng));
    new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
    document.addEventListener("keydown", (event) => this.onKey(event));
    root.querySelector("[role=search]").onsubmit = async (event) => {
      event.preventDefault();
      await this.list.open("search", { q: event.target.q.value });
      await this.step(1);
    };
    this.part("detail").onclick = ({ target }) => {
      if (target.closest("[data-close]")) this.close();
      const step = target.closest("[data-step]")?.dataset.step;
      if (step) this.stepInDetail(step);
    };
    this.part("legend")?.addEventListener("toggle", async ({ target }) => {
      const html = target.open && (await ask("legend", this.config.urls.legend, this.layers.values()));
      if (html) target.lastElementChild.innerHTML = html;
    });
  }

  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input:not([type=checkbox]), select, textarea")) return;
    const key = event.key.toLowerCase(), menu = this.root.querySelector(".atlas-tools [open]");
    if (key === "n" || key === "p") this.step(key === "n" ? 1 : -1);
    else if (key === "enter" && event.target === this.map.getContainer()) this.take(this.map.getCenter());
    else if (key === "escape" && menu) menu.open = false;
    else if (key === "escape") this.sketch.tool ? this.sketch.use(null) : this.close();
  }

  // A point that the user has clicked.
  async take(place) {
    if (this.sketch.tool) return this.sketch.add(place);
    const query = { ...this.layers.values(), list: "here", at: placeText(place, ","), zoom: this.map.getZoom() };
    if ((await this.choose(query, { position: 0 }, { move: false })) === false) this.close();
  }

  // The next or the previous item of the list beside the map.
  async step(by) {
    const { list } = this, position = list.position + by;
    if (position < 0) return;
    // Counted at once, so that a key pressed twice moves twice.
    list.position = position;
    if ((await this.choose(list.query(), { position })) === false) list.position = this.chosen?.position ?? -1;
  }

  // The same within the list that the open item came from, such as the objects under one click.
  async stepInDetail(step) {
    const { query, position } = this.chosen, detail = this.part("detail");
    await this.choose(query, { position: position + Number(step) }, { move: query.list !== "here" });
    (detail.querySelector(`[data-step="${step}"]:enabled`) ?? detail).focus();
  }

  // Opens one item of a list. Gives false if there is no such item, and null if no answer came.
  async choose(query, which, { move = true } = {}) {
    const item = await ask("item", this.config.urls.item, { ...query, ...which });
    if (!item?.html) return item && false;
    const detail = this.part("detail");
    this.chosen = { ...item, query };
    Object.assign(detail, { innerHTML: item.html, hidden: false, scrollTop: 0 });
    const bounds = this.highlight.show(item);
    if (bounds && move) this.bringIntoView(bounds);
    await this.list.markCurrent(query.list === this.list.name ? item.position : null);
    this.writeAddress();
    return true;
  }

  bringIntoView(bounds) {
    const { map } = this, detail = this.part("detail");
    const beside = detail.offsetWidth < map.getSize().x * 0.7;
    const clear = beside ? [detail.offsetWidth + 50, 40] : [40, detail.offsetHeight + 30];
    map.fitBounds(bounds, { paddingTopLeft: [50, 70], paddingBottomRight: clear, maxZoom: Math.max(map.getZoom(), BASE_ZOOM + 1), animate: false });
  }

  close() {
    cancel("item");
    this.chosen = null;
    this.part("detail").hidden = true;
    this.highlight.clear();
    this.list.markCurrent(null);
    this.writeAddress();
  }

  refresh() {
    this.showPlace(this.map.getCenter());
    this.writeAddress();
    this.drawMarks();
    // While one of the objects in view is open, their list stays, so that "next" means the same.
    if (this.list.name === "objects" && this.chosen?.query.list !== "objects") {
      this.list.position = -1;
      this.list.load();
    }
  }

  async drawMarks() {
    const { list, marks } = this, wanted = new Set([...this.layers.on("marks"), list.name]);
    wanted.delete("objects");
    for (const [name, drawn] of [...marks].filter(([each]) => !wanted.has(each))) {
      drawn.remove();
      marks.delete(name);
    }
    for (const name of [...wanted].filter((each) => !marks.has(each))) {
      const query = () => (name === list.name ? list.query() : { ...this.layers.values(), list: name });
      marks.set(name, new Marks(this.map, this.config, query, (mark, event) => {
        if (this.sketch.tool) return;
        L.DomEvent.stopPropagation(event);
        this.choose(query(), { position: mark.position, item: mark.id }, { move: false });
      }));
    }
    for (const [name, drawn] of marks) drawn.aside = name !== list.name;
    await Promise.all([...marks.values()].map((each) => each.load()));
    this.part("more").hidden = ![...marks.values()].some((each) => each.more);
  }

  showPlace({ lat, lng }) {
    const scale = PIXELS_A_METRE / 2 ** this.map.getZoom();
    this.part("cursor").textContent = `X ${number(lat, 2)}  Y ${number(lng, 2)}`;
    this.part("scale").textContent = `≈ 1:${number(Number(scale.toPrecision(2)), 0)}`;
  }

  writeAddress() {
    const { chosen, list, map } = this;
    const view = { at: placeText(map.getCenter(), ","), zoom: map.getZoom() };
    const only = new URLSearchParams(Object.entries(list.chosen).filter(([, value]) => value)).toString();
    const state = { ...view, list: list.name, only: only || null, ...this.layers.changed() };
    if (this.given.has("scenes")) state.scenes = this.layers.values().scenes;
    if (["here", "objects"].includes(chosen?.query.list)) state.object = chosen.id;
    else if (chosen) Object.assign(state, { item: chosen.id, n: chosen.position }, chosen.query.list !== list.name && { list: chosen.query.list, only: null });
    history.replaceState(null, "", address(location.pathname, state).replaceAll("%2C", ","));
    const print = this.part("print"), marked = ["objects", "search"].includes(list.name) ? null : list.name;
    if (print) print.search = address("", { ...list.chosen, ...this.layers.values(), at: view.at, scale: 500 * 2 ** Math.max(BASE_ZOOM - view.zoom, 0), overlay: marked });
  }

  sendPin(places) {
    const place = this.chosen && this.part("detail").querySelector(".atlas-object h2")?.textContent.trim();
    location.assign(address(this.config.pin, { pin: places.map((each) => placeText(each, " ")).join(), place: place || null }));
  }
}
