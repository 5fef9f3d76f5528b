// The Leaflet map and what lies on its ground: backgrounds, the county's outline and the base map.
// A place is [north, east] in metres, and zoom z has 2**z pixels to the metre.
import { address, reportFailure } from "./server.js";

const TILE = 512, MIN_ZOOM = -10, MAX_ZOOM = 7;
// The base map's own scale, 1:500, is nearest to this zoom.
export const BASE_ZOOM = 3;
// Symbols and labels reach this many metres past their objects.
const OVERHANG = 60;

export const boundsOf = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);

export function number(value, decimals) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString(document.documentElement.lang, digits);
}

// Leaflet reads a string as HTML, and labels hold users' text.
export const text = (content) => Object.assign(document.createElement("span"), { textContent: content });

export function createMap(element, config, options) {
  const map = L.map(element, {
    crs: L.CRS.Simple, minZoom: MIN_ZOOM, maxZoom: MAX_ZOOM, zoomControl: false, attributionControl: false,
    renderer: L.canvas({ tolerance: 4 }), fadeAnimation: false, ...options,
  });
  const zoom = L.control.zoom({ zoomInTitle: element.dataset.zoomIn, zoomOutTitle: element.dataset.zoomOut }).addTo(map);
  const whole = L.DomUtil.create("a", "show-whole", zoom.getContainer());
  Object.assign(whole, { href: "#", role: "button", title: element.dataset.whole, ariaLabel: element.dataset.whole });
  L.DomEvent.disableClickPropagation(whole).on(whole, "click", (event) => {
    event.preventDefault();
    map.fire("showwhole");
  });
  L.control.scale({ imperial: false, maxWidth: 140 }).addTo(map);
  map.createPane("outline").style.zIndex = 150;
  const outline = { color: "#6f7a63", weight: 1.5, fill: false, interactive: false, renderer: L.canvas({ pane: "outline" }) };
  map.whenReady(() => L.polygon(config.outline, outline).addTo(map));
  return map;
}

// Opens the map on the first of these that there is; failing all, on the county.
export function showWhole(map, config, ...candidates) {
  const bounds = [...candidates, L.latLngBounds(config.outline.flat())].find((each) => each?.isValid());
  if (bounds) map.fitBounds(bounds, { padding: [16, 16], maxZoom: BASE_ZOOM, animate: false });
  else map.setView([0, 0], 0);
}

export function boxOf(map, margin = 0) {
  const bounds = map.getBounds().pad(margin);
  return [bounds.getWest(), bounds.getSouth(), bounds.getEast(), bounds.getNorth()].map((metres) => metres.toFixed(2)).join();
}

const tiles = (options, urlOf) => Object.assign(
  L.tileLayer("", { tileSize: TILE, minZoom: MIN_ZOOM, maxZoom: MAX_ZOOM, updateWhenZooming: false, keepBuffer: 1, ...options }),
  { getTileUrl: urlOf },
);

// One layer of tiles for a scene. `look` gives the layers and colours that are chosen.
export function sceneLayer(config, scene, zIndex, look = {}) {
  const margins = [-OVERHANG, -OVERHANG, OVERHANG, OVERHANG];
  const bounds = scene.bounds ? boundsOf(scene.bounds.map((metres, i) => metres + margins[i])) : undefined;
  const values = { scenes: scene.name, system: config.system, version: scene.version, ...look };
  return tiles({ bounds, zIndex, className: scene.faint ? "pale" : "" }, ({ x, y, z }) => address(config.urls.tile, { ...values, zoom: z, x, y }))
    .on("tileerror", reportFailure);
}

// A WMS server's pictures, asked for in the map's own system.
export function backgroundLayer(background) {
  const options = { zIndex: 1, opacity: 0.65, attribution: text(background.attribution).innerHTML };
  return tiles(options, ({ x, y, z }) => {
    const side = TILE / 2 ** z, west = x * side, north = -y * side;
    const corners = [[west, north - side], [west + side, north]];
    const url = new URL(background.url);
    const box = corners.flatMap((corner) => (background.north_first ? corner.reverse() : corner));
    for (const [name, value] of Object.entries({ ...background.params, BBOX: box, WIDTH: TILE, HEIGHT: TILE })) url.searchParams.set(name, value);
    return url.href;
  });
}
