"use strict";

// Draws what studies/mains/map_page.py describes. A canvas keeps tens of thousands of mains quick.
const network = JSON.parse(document.getElementById("map-data").textContent);
const element = document.getElementById("map");
const map = L.map(element, {
  crs: L.CRS.Simple,
  renderer: L.canvas({ tolerance: 4 }),
  zoomControl: false,
  attributionControl: false,
  minZoom: -4,
  maxZoom: 8,
  zoomSnap: 0.1,
});
L.control.zoom({ zoomInTitle: element.dataset.zoomIn, zoomOutTitle: element.dataset.zoomOut }).addTo(map);

const bounds = L.latLngBounds(network.mains.flatMap((main) => main.path));
const showAll = () => map.invalidateSize().fitBounds(bounds, { padding: [16, 16], animate: false });
showAll();
window.matchMedia("print").addEventListener("change", showAll);

// Leaflet would read a string as markup.
const asText = (text) => () => Object.assign(document.createElement("span"), { textContent: text });

for (const main of network.mains.sort((a, b) => a.style - b.style)) {
  const style = network.styles[main.style];
  const shape =
    main.path.length > 1
      ? L.polyline(main.path, style)
      : L.circleMarker(main.path[0], { ...style, radius: style.weight + 1, stroke: false, fillOpacity: 1 });
  shape.bindTooltip(asText(main.text), { sticky: true }).addTo(map);
}
for (const station of network.stations) {
  L.circleMarker(station.at, { radius: 5, color: "#1d2a33", weight: 2, fillColor: "#fff", fillOpacity: 1 })
    .bindTooltip(asText(station.text), { permanent: true, direction: "right", offset: [6, 0], opacity: 0.8 })
    .addTo(map);
}
