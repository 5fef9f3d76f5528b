// Maps in the plane of a national system: [X north, Y east] in metres, with no tiles to fetch.
window.psipMap = {
  create(element) {
    const map = L.map(element, {
      crs: L.CRS.Simple, minZoom: -13, maxZoom: 7, zoomSnap: 0.25,
      preferCanvas: true, attributionControl: false, zoomControl: false,
    });
    L.control.zoom({ zoomInTitle: element.dataset.zoomIn, zoomOutTitle: element.dataset.zoomOut }).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    return map;
  },

  // Leaflet reads a string as HTML, and labels hold users' text.
  text(content) {
    return Object.assign(document.createElement("span"), { textContent: content });
  },

  number(value, decimals) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    return value.toLocaleString(document.documentElement.lang, digits);
  },
};
