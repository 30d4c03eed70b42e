// What every chart shares: colours, axes, and the safe way to hand text to Plotly.

// Okabe and Ito's palette, which stays distinct under every common colour blindness.
const BLUE = "#0072b2", VERMILION = "#d55e00", GREEN = "#009e73", PURPLE = "#cc79a7";
const ORANGE = "#e69f00", SKY = "#56b4e9";
const INK = "#1c2530", MUTED = "#5b6673", GREY = "#b4bcc6", GRID = "#eceff2";
// The middle is wide and neutral, so that a month's noise does not look like a finding.
const DIVERGING = [
  [0, "#a63f00"], [0.25, "#f0a35e"], [0.45, "#eceae6"], [0.55, "#e6eaec"], [0.75, "#8cbfe0"], [1, "#08558c"],
];
const NARROW_PX = 420;
// With more turbines than this, only the costliest of those that need attention are named.
const MAX_LABELS = 16;
const POINT_HOVER = "%{x:.1f} m/s, %{y:,.0f} kW";

const farm = JSON.parse(document.getElementById("farm-data").textContent);

// Each chart's function by its name. It takes the element, the `data` that the template gave the
// chart, and the reader's choice of `span` and `index`.
const CHARTS = new Map();

function defineCharts(charts) {
  for (const [name, drawChart] of Object.entries(charts)) {
    if (CHARTS.has(name)) throw new Error(`Two charts are named "${name}"`);
    CHARTS.set(name, drawChart);
  }
}

// Plotly reads tags in its labels, so a name must be escaped to stay a name.
const plain = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
// Names often differ only at their ends, so a long one loses its middle.
const shortened = (name) => plain(name.length > 22 ? `${name.slice(0, 9)}…${name.slice(-11)}` : name);
const percent = (ratio) => (ratio === null ? null : 100 * (ratio - 1));
const signed = (value) => `${value > 0 ? "+" : ""}${value.toFixed(1)}`.replace("-", "−");
const indexText = (ratio) => (ratio === null ? "no index" : `${signed(percent(ratio))} %`);
const known = (values) => values.filter((value) => value !== null);

const monthFormat = new Intl.DateTimeFormat("en-US", { month: "short", year: "numeric", timeZone: "UTC" });
const monthNames = farm.months.map((month) => monthFormat.format(new Date(month)));

function addDays(day, days) {
  return new Date(Date.parse(day) + days * 864e5).toISOString().slice(0, 10);
}

function axis(title, more = {}) {
  return {
    title: { text: title, standoff: 12 },
    automargin: true,
    gridcolor: GRID,
    zerolinecolor: GREY,
    ...more,
  };
}

// Months stand at their first days. Ticks fall on whole months, as many as have room.
function monthAxis(element, more = {}) {
  const room = element.clientWidth / 90;
  const step = [1, 2, 3, 6, 12, 24].find((months) => farm.months.length / months <= room) ?? 60;
  return axis("Month", {
    type: "date",
    tick0: step < 12 ? farm.months[0] : "2000-01-01",
    dtick: `M${step}`,
    tickformat: "%b %Y",
    tickangle: 0,
    ticks: "outside",
    tickcolor: GREY,
    showgrid: false,
    range: [addDays(farm.months[0], -16), addDays(farm.months.at(-1), 16)],
    ...more,
  });
}

// At least ±3 %, or the noise of a sound turbine would fill the chart.
function indexAxis(title, percents) {
  const values = known(percents);
  const low = values.reduce((a, b) => Math.min(a, b), -3), high = values.reduce((a, b) => Math.max(a, b), 3);
  const margin = (high - low) / 12;
  return axis(title, { range: [low - margin, high + margin] });
}

function draw(element, traces, layout, onPoint) {
  const shared = {
    width: element.clientWidth,
    height: 320,
    margin: { l: 8, r: 16, t: 12, b: 8 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: MUTED },
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", bordercolor: GREY, font: { color: INK } },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", itemsizing: "constant" },
    showlegend: false,
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
  };
  Plotly.newPlot(element, traces, { ...shared, ...layout }, { displayModeBar: false });
  if (onPoint) element.on("plotly_click", (event) => onPoint(event.points[0]));
}

function openTurbine(place) {
  if (location.hash === `#turbine-${place}`) followAddress();
  else location.hash = `turbine-${place}`;
}

// A faulty anemometer moves the indices without any loss, so such a turbine is marked as such.
const label = (place) => shortened(farm.names[place]) + (farm.misread.includes(place) ? " (sensor)" : "");

const colourBar = () => ({
  orientation: "h", thickness: 8, len: 220, lenmode: "pixels", outlinewidth: 0, ticksuffix: " %",
  x: 1, xanchor: "right", y: 1, yref: "container", yanchor: "top", ypad: 4,
});

function curveLine(curve, name, line) {
  return { x: curve.wind_speed_ms, y: curve.power_kw, name, mode: "lines", line, hovertemplate: POINT_HOVER };
}

// One row per turbine. A long list scrolls, so its months are named above it.
function drawMonths(element, places, values, name, describe, colours) {
  const isLong = places.length > MAX_LABELS;
  const trace = {
    type: "heatmap",
    x: [...farm.months.map((month) => addDays(month, -15)), addDays(farm.months.at(-1), 15)],
    z: places.map((place) => values[place]),
    text: places.map((place) =>
      monthNames.map((month, at) => `${plain(farm.names[place])}, ${month}: ${describe(place, at)}`)),
    hoverinfo: "text",
    xgap: farm.months.length > 40 ? 0 : 1,
    ygap: 1,
    ...colours,
  };
  const height = 100 + places.length * (isLong ? 16 : Math.min(40, 250 / places.length));
  const yaxis = {
    tickvals: places.map((_, row) => row),
    ticktext: places.map((place) => `${name(place)} `),
    range: [places.length - 0.5, -0.5],
    automargin: true, showgrid: false, zeroline: false,
  };
  const xaxis = monthAxis(element, isLong ? { side: "top", title: {} } : {});
  const layout = { height, xaxis, yaxis, dragmode: false, margin: { l: 8, r: 24, t: isLong ? 68 : 44, b: 8 } };
  draw(element, [trace], layout, (point) => openTurbine(places[point.y]));
}
