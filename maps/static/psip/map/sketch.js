// Points that the user clicks, to measure between them or to pin a defect.
import { number } from "./ground.js";

const COLOURS = { measure: "#14273f", pin: "#d02b20" };

function measures(places) {
  const [{ lat: north, lng: east }] = places;
  let length = 0, twiceArea = 0;
  places.slice(1).forEach((to, i) => {
    const from = places[i];
    length += Math.hypot(to.lat - from.lat, to.lng - from.lng);
    twiceArea += (from.lng - east) * (to.lat - north) - (to.lng - east) * (from.lat - north);
  });
  return { length, area: Math.abs(twiceArea) / 2 };
}

export class Sketch {
  // `onPin` is given the places once the user has finished a pin.
  constructor(map, root, onPin) {
    Object.assign(this, { map, root, tool: null, places: [], layer: L.layerGroup().addTo(map) });
    this.panel = root.querySelector("[data-part=sketch]");
    for (const button of root.querySelectorAll("[data-tool]")) {
      button.onclick = () => this.use(this.tool === button.dataset.tool ? null : button.dataset.tool);
    }
    const actions = { stop: () => this.use(null), undo: () => this.draw(this.places.slice(0, -1)), send: () => onPin(this.places) };
    for (const button of this.panel.querySelectorAll("[data-do]")) button.onclick = actions[button.dataset.do];
  }

  use(tool) {
    this.tool = tool;
    this.panel.hidden = !tool;
    this.root.classList.toggle("sketching", Boolean(tool));
    for (const button of this.root.querySelectorAll("[data-tool]")) button.ariaPressed = button.dataset.tool === tool;
    for (const part of this.panel.querySelectorAll("[data-for]")) part.hidden = part.dataset.for !== tool;
    this.map.doubleClickZoom[tool ? "disable" : "enable"]();
    this.draw([]);
    if (tool) this.map.getContainer().focus();
  }

  add(place) {
    if (!this.places.at(-1)?.equals(place, 0.001)) this.draw([...this.places, place]);
  }

  draw(places) {
    this.places = places;
    this.layer.clearLayers();
    const style = { color: COLOURS[this.tool], weight: 2, interactive: false };
    if (places.length > 2) L.polygon(places, { ...style, weight: 1, dashArray: "4 4", fillOpacity: 0.1 }).addTo(this.layer);
    L.polyline(places, style).addTo(this.layer);
    for (const place of places) L.circleMarker(place, { ...style, radius: 4, fillColor: "#fff", fillOpacity: 1 }).addTo(this.layer);
    const figures = places.length ? measures(places) : {};
    for (const [name, least] of [["length", 2], ["area", 3]]) {
      const part = this.panel.querySelector(`[data-part=${name}]`);
      part.hidden = places.length < least;
      part.querySelector("b").textContent = number(figures[name] ?? 0, 2);
    }
    this.panel.querySelector("[data-do=send]").disabled = [0, 2].includes(places.length);
  }
}
