"use strict";

// Draws the figures that bridgeplan/charts.py describes.
for (const figure of document.querySelectorAll("figure.chart")) {
  const { data, layout } = JSON.parse(figure.querySelector("script").textContent);
  const axis = { gridcolor: "#e8edf1", zeroline: false, automargin: true, fixedrange: true };
  const look = {
    margin: { l: 50, r: 10, t: 8, b: 40 },
    font: { family: getComputedStyle(figure).fontFamily, size: 12, color: "#3d4b55" },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    ...layout,
    xaxis: { ...axis, showgrid: false, exponentformat: "none", ...layout.xaxis },
    yaxis: { ...axis, exponentformat: "none", separatethousands: true, ...layout.yaxis },
  };
  look.yaxis.title = { ...look.yaxis.title, standoff: 8 };
  Plotly.newPlot(figure.querySelector("div"), data, look, { displayModeBar: false, responsive: true });
}
