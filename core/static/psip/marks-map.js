// The records that the table's filter matches, and a jump to the one whose place is clicked.
(async () => {
  const element = document.getElementById("marks-map");
  if (!element) return;
  const { marks, outline } = await (await fetch(element.dataset.url)).json();
  const map = psipMap.create(element);
  const places = marks.length ? marks.map(([x, y]) => [x, y]) : outline.flat();
  if (!places.length) return;
  map.fitBounds(places, { padding: [30, 30], maxZoom: 1 });
  for (const ring of outline) L.polygon(ring, { color: "#6f7a63", weight: 1.2, fillOpacity: 0.06, interactive: false }).addTo(map);
  const colors = { error: "#a8231b", warning: "#b97d00", plain: "#17559c" };
  for (const [x, y, tone, text] of marks.reverse()) {
    L.circleMarker([x, y], { radius: 6, color: "#fff", weight: 1, fillColor: colors[tone], fillOpacity: 1 })
      .bindPopup(() => psipMap.text(text), { closeButton: false })
      .addTo(map);
  }
  for (const link of document.querySelectorAll("[data-place]")) {
    link.onclick = () => {
      const place = link.dataset.place.split(" ").map(Number);
      map.setView(place, 1).openPopup(psipMap.text(link.closest("tr").cells[2].textContent), place, { closeButton: false });
    };
  }
  element.dataset.drawn = marks.length;
})();
