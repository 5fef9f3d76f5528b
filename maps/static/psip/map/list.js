// The list beside the map: its tabs, its choices and its pages.
import { ask } from "./server.js";

export class List {
  // `values` gives what the reader sees; `onChoose(position, id)` and `onChange` tell the page.
  constructor(root, config, given, { values, onChoose, onChange }) {
    Object.assign(this, { config, values, onChange, position: -1, element: root.querySelector("[data-part=list]") });
    this.tabs = [...root.querySelectorAll("[data-list]")];
    const asked = given.get("list"), known = asked === "search" || this.tabs.some((tab) => tab.dataset.list === asked);
    this.name = known ? asked : this.tabs.find((tab) => tab.dataset.count !== "0").dataset.list;
    this.chosen = Object.fromEntries(new URLSearchParams(given.get("only") ?? ""));
    for (const tab of this.tabs) tab.onclick = () => this.open(tab.dataset.list);
    this.element.onchange = async ({ target }) => {
      await this.open(this.name, Object.fromEntries(new FormData(target.form)));
      this.element.querySelector(`[name="${target.name}"]`)?.focus();
    };
    this.element.onclick = async (event) => {
      const row = event.target.closest("[data-position]"), pager = event.target.closest("[data-page]");
      if (row && !event.ctrlKey && !event.metaKey) {
        event.preventDefault();
        onChoose(Number(row.dataset.position), row.dataset.item);
      } else if (pager) {
        await this.load(Number(pager.dataset.page));
        this.element.querySelector("[data-position]")?.focus();
      }
    };
  }

  // The query that names this list as it is drawn. That of the objects in view holds the view.
  query() {
    return { ...this.values(), ...this.chosen, list: this.name, box: this.box };
  }

  async open(name, chosen = {}) {
    Object.assign(this, { name, chosen, position: -1 });
    const loading = this.load();
    this.onChange();
    await loading;
  }

  async load(position = 0, keepView = false) {
    if (!keepView) this.box = this.name === "objects" ? this.values().box : null;
    for (const tab of this.tabs) tab.ariaPressed = tab.dataset.list === this.name;
    const html = await ask(this, this.config.urls.list, { ...this.query(), position });
    if (html !== null) this.element.innerHTML = html;
  }

  row(position) {
    return this.element.querySelector(`[data-position="${position}"]`);
  }

  async markCurrent(position) {
    this.element.querySelector("[aria-current]")?.removeAttribute("aria-current");
    if (position === null) return;
    this.position = position;
    const followed = this.element.contains(document.activeElement);
    if (!this.row(position)) await this.load(position, true);
    this.row(position)?.setAttribute("aria-current", "true");
    this.row(position)?.scrollIntoView({ block: "nearest" });
    if (followed) this.row(position)?.focus();
  }
}
