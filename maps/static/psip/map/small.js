// A map inside another page: one overlay, and no list of its own.
import { BASE_ZOOM, boundsOf, createMap, sceneLayer, showWhole } from "./ground.js";
import { Highlight, Marks } from "./marks.js";
import { ask } from "./server.js";

export async function startSmall(root, config) {
  // The wheel scrolls the page until the map is clicked.
  const map = createMap(root, config, { scrollWheelZoom: false, zoomSnap: config.scenes.length ? 1 : 0.25 });
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  const scenes = config.scenes.map((scene) => scene.name).join();
  const values = () => ({ ...Object.fromEntries(new URLSearchParams(config.query)), list: config.overlay, system: config.system, scenes });
  const extent = config.extent && boundsOf(config.extent);
  showWhole(map, config, extent);
  const marks = new Marks(map, config, values, (mark) => mark.url && location.assign(mark.url));
  const item = config.item && (await ask(root, config.urls.item, { ...values(), item: config.item }));
  const focus = item?.html ? new Highlight(map).show(item) : null;
  const whole = focus ?? (await marks.load(true));
  map.on("showwhole", () => showWhole(map, config, whole, extent)).fire("showwhole");
  config.scenes.forEach((scene, i) => sceneLayer(config, scene, 50 - i).addTo(map));
  if (focus || marks.more || map.getZoom() >= BASE_ZOOM) await marks.load();
  if (focus || marks.more) map.on("moveend", () => marks.load());
  root.dataset.drawn = marks.count;
}
