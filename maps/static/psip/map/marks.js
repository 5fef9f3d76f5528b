// An overlay's items drawn over the base map, and the highlight of the one that is chosen.
import { BASE_ZOOM, boxOf, text } from "./ground.js";
import { ask, cancel } from "./server.js";

const COLOURS = { bad: "#d02b20", warn: "#e08a00", good: "#14893f", busy: "#1f6fd0", idle: "#7b8694" };
const HIGHLIGHT = "#ffe94a";
// More labels than this would hide the map.
const MOST_LABELS = 150;

const isPoint = (geometry) => geometry.type.endsWith("Point");

function shape(geometry, style, radius) {
  return L.geoJSON(geometry, { ...style, style, pointToLayer: (_, place) => L.circleMarker(place, { ...style, radius }) });
}

const dashed = (geometry, color) => shape(geometry, { color, weight: 1.5, dashArray: "5 4", fill: false, interactive: false }, 5);

// Hides each label that would cover another, of any overlay. Grey ones give way first.
function declutter({ target: map }) {
  const labels = [":not(.idle)", ".idle"].flatMap((tone) => [...map.getContainer().querySelectorAll(`.map-mark${tone}`)].reverse());
  const shown = [];
  labels.map((label) => label.getBoundingClientRect()).forEach((box, i) => {
    const covers = shown.some((other) => box.left < other.right + 4 && other.left < box.right + 4 && box.top < other.bottom && other.top < box.bottom);
    labels[i].style.visibility = covers ? "hidden" : "";
    if (!covers) shown.push(box);
  });
}

export class Marks {
  // `values` gives the query that names the overlay; `onChoose` is told of a click on a mark.
  constructor(map, config, values, onChoose) {
    Object.assign(this, { map, config, values, onChoose, layer: L.featureGroup().addTo(map), more: false, count: 0, aside: false });
    map.off("moveend", declutter).on("moveend", declutter);
  }

  // Draws the marks in view or, with `whole`, all of them. Gives their bounds.
  async load(whole = false) {
    const answer = await ask(this, this.config.urls.marks, { ...this.values(), box: whole ? null : boxOf(this.map, 0.2) });
    if (!answer) return null;
    this.layer.clearLayers();
    Object.assign(this, { more: answer.more, count: answer.marks.length });
    const labelled = answer.marks.filter((mark) => mark.mark).length <= MOST_LABELS;
    // The first of a list matter most, so they are drawn last; and points lie above areas.
    const marks = answer.marks.reverse().sort((a, b) => isPoint(a.geometry) - isPoint(b.geometry));
    const bounds = L.latLngBounds([]);
    for (const mark of marks) bounds.extend(this.draw(mark, labelled, whole));
    declutter({ target: this.map });
    return bounds;
  }

  draw(mark, labelled, whole) {
    const colour = COLOURS[mark.tone] ?? COLOURS.busy;
    const bounds = L.geoJSON(mark.geometry).getBounds(), view = whole ? null : this.map.getBounds();
    const reach = (box) => (box.getEast() - box.getWest()) * (box.getNorth() - box.getSouth());
    // An area that fills the view must not tint it, nor take the clicks meant for objects.
    // Nor must a grey one of a list that is not open, such as an obręb.
    const backdrop = this.aside && mark.tone === "idle";
    const surrounds = mark.geometry.type.endsWith("Polygon") && (backdrop || (view && reach(bounds) > reach(view) / 2));
    const close = view && this.map.getZoom() >= BASE_ZOOM;
    const style = isPoint(mark.geometry)
      ? { color: close ? colour : "#fff", weight: close ? 2.5 : 1.5, fillColor: colour, fillOpacity: close ? 0.15 : 1 }
      : { color: colour, weight: mark.geometry.type.endsWith("Polygon") ? 2 : 5, opacity: 0.65, fillOpacity: surrounds ? 0 : mark.tone === "idle" ? 0.06 : 0.28 };
    if (mark.context) dashed(mark.context, colour).addTo(this.layer);
    const drawn = shape(mark.geometry, { ...style, interactive: !surrounds }, close ? 9 : 5.5).addTo(this.layer);
    drawn.on("click", (event) => this.onChoose(mark, event));
    if (!surrounds) drawn.bindTooltip(() => text([mark.title, mark.text].filter(Boolean).join(": ")), { sticky: true, className: "map-hint" });
    if (mark.mark && labelled) {
      const beside = isPoint(mark.geometry) ? { direction: "right", offset: [6, 0] } : { direction: "center" };
      L.tooltip(bounds.getCenter(), { permanent: true, className: `map-mark ${mark.tone}`, ...beside }).setContent(text(mark.mark)).addTo(this.layer);
    }
    return bounds;
  }

  remove() {
    cancel(this);
    this.layer.remove();
  }
}

export class Highlight {
  constructor(map) {
    // Under the tiles, so that the object's own symbol stays legible on it.
    map.createPane("highlight").style.zIndex = 250;
    Object.assign(this, { map, layer: L.featureGroup().addTo(map), renderer: L.svg({ pane: "highlight" }) });
  }

  clear() {
    this.layer.clearLayers();
  }

  // Gives the bounds of what the reader should see: the faulty spot if there is one, or the object.
  show(item) {
    this.clear();
    const glow = { color: HIGHLIGHT, weight: 11, opacity: 0.9, fillOpacity: 0.22, interactive: false, renderer: this.renderer };
    const colour = COLOURS[item.tone] ?? COLOURS.busy, subject = item.object ?? item.geometry;
    if (subject) shape(subject, glow, 7).addTo(this.layer);
    if (item.context) dashed(item.context, colour).addTo(this.layer);
    if (item.geometry && isPoint(item.geometry)) shape(item.geometry, { color: colour, weight: 2.5, fill: false, interactive: false }, 16).addTo(this.layer);
    const seen = [item.geometry ?? item.object, item.context].filter(Boolean);
    return seen.length ? L.geoJSON(seen).getBounds() : null;
  }
}
