"use strict";

const plan = JSON.parse(document.getElementById("map-data").textContent);
const element = document.getElementById("map");
const map = L.map(element, { zoomControl: false, attributionControl: Boolean(plan.tiles), maxZoom: 17 });
L.control.zoom({ zoomInTitle: element.dataset.zoomIn, zoomOutTitle: element.dataset.zoomOut }).addTo(map);
L.control.scale({ imperial: false }).addTo(map);

if (plan.tiles) L.tileLayer(plan.tiles, { attribution: plan.credit }).addTo(map);
else L.polygon(plan.coast, { color: "#9fb0bc", weight: 1, fillColor: "#fbfaf6", fillOpacity: 1, interactive: false }).addTo(map);
map.fitBounds(plan.points.length ? plan.points.map((point) => point.at) : plan.coast, { padding: [30, 30], maxZoom: 13 });

// The most pressing bridges go on last, so that they lie on top.
for (const point of plan.points.sort((a, b) => b.rank - a.rank)) {
  const label = document.createElement("span");
  label.textContent = point.text; // Leaflet would read a string as markup
  L.circleMarker(point.at, { radius: 5, color: "#fff", weight: 1, fillColor: plan.colours[point.rank], fillOpacity: 1, className: "bridge" })
    .bindTooltip(label)
    .on("click", () => window.location.assign(point.url))
    .addTo(map);
}
