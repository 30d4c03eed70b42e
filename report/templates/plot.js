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

const farm = JSON.parse(document.getElementById("farm-data").textContent);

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
