// A run's points, the hull of its fit points and their deviations as arrows.
(async () => {
  const element = document.getElementById("run-map");
  const scene = await (await fetch(element.dataset.url)).json();
  const map = psipMap.create(element);
  const styles = {
    point: ["#97a1ad", 2], outside: ["#a8231b", 4], fit: ["#17559c", 4.5],
    control: ["#116b3a", 5], excluded: ["#b97d00", 6], suspect: ["#a8231b", 7],
  };

  map.fitBounds(scene.marks.map(([, , x, y]) => [x, y]), { padding: [24, 24] });
  for (const ring of scene.outline) {
    L.polygon(ring, { color: "#6f7a63", weight: 1.2, fillOpacity: 0.06, interactive: false }).addTo(map);
  }
  L.polygon(scene.hull, { color: "#17559c", weight: 1.5, dashArray: "6 5", fill: false, interactive: false }).addTo(map);

  // A gross error would reach across the map, so no arrow is drawn longer than this.
  const longest = 0.25 * scene.arrow_scale;
  function arrow(x, y, dx, dy, color) {
    const length = Math.min(Math.hypot(dx, dy) * scene.arrow_scale, longest);
    const angle = Math.atan2(dy, dx);
    const tip = [x + length * Math.cos(angle), y + length * Math.sin(angle)];
    const head = Math.min(length * 0.4, longest / 20);
    const barb = (turn) => [tip[0] - head * Math.cos(angle + turn), tip[1] - head * Math.sin(angle + turn)];
    L.polyline([[[x, y], tip], [barb(0.45), tip, barb(-0.45)]], { color, weight: 1.8, interactive: false }).addTo(map);
  }

  let labels = 30;
  for (const [number, kind, x, y, dx, dy] of scene.marks) {
    const [color, radius] = styles[kind];
    let caption = number;
    if (dx || dy) {
      arrow(x, y, dx, dy, color);
      caption += `: dx ${psipMap.number(dx, 3)} m, dy ${psipMap.number(dy, 3)} m`;
    }
    L.circleMarker([x, y], { radius, color: "#fff", weight: radius > 2 ? 1 : 0, fillColor: color, fillOpacity: 1 })
      .bindTooltip(() => psipMap.text(caption))
      .addTo(map);
    if (["suspect", "excluded"].includes(kind) && labels-- > 0) {
      L.tooltip([x, y], { permanent: true, direction: "right", className: "map-label" })
        .setContent(psipMap.text(number))
        .addTo(map);
    }
  }
  document.getElementById("arrow-scale").textContent = psipMap.number(scene.arrow_scale, 0);
  document.getElementById("thinned").hidden = !scene.thinned;
  element.dataset.drawn = scene.marks.length;
})();
