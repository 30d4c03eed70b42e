// Draws the charts of report/evidence.py, in the report and on a finding's own page.

const ROLE_COLOURS = {
  before: [BLUE, SKY], after: [VERMILION, INK, ORANGE], own: [VERMILION, PURPLE, GREEN],
  reference: ["#7d8894", SKY, GREEN], fit: [INK, MUTED],
};
const DAY_MS = 864e5;
// More points than this are a cloud, which needs small ones.
const CLOUD_POINTS = 500;
// More events than this on one chart are named only under the pointer.
const MAX_EVENT_NAMES = 8;

function exhibitTrace(series, isDaily, colour) {
  const x = isDaily ? series.x.map((day) => new Date(day * DAY_MS).toISOString().slice(0, 10)) : series.x;
  const trace = { x, y: series.y, name: plain(series.name), hovertemplate: "%{x}: %{y}" };
  if (series.style === "bars") return { ...trace, type: "bar", marker: { color: colour } };
  if (series.style === "points") {
    const isCloud = x.length > CLOUD_POINTS;
    return { ...trace, mode: "markers", marker: { color: colour, size: isCloud ? 3 : 6, opacity: isCloud ? 0.45 : 0.8 } };
  }
  // A value between two gaps has no line, and needs a dot.
  const size = series.y.map((y, at) => (y !== null && (series.y[at - 1] ?? series.y[at + 1] ?? null) === null ? 5 : 0));
  const line = { color: colour, width: series.role === "fit" ? 1.5 : 2 };
  return { ...trace, mode: "lines+markers", line, marker: { size, color: colour, opacity: 1, line: { width: 0 } } };
}

// An axis has no room for a long title on one line.
function wrapped(title, most) {
  if (title.length <= most) return plain(title);
  const space = title.lastIndexOf(" ", Math.max(most, title.length / 2));
  return space < 0 ? plain(title) : `${plain(title.slice(0, space))}<br>${plain(title.slice(space + 1))}`;
}

function drawExhibit(element, chart) {
  const used = new Set();
  const traces = chart.series.map((series) => {
    const colour = ROLE_COLOURS[series.role]?.find((own) => !used.has(own)) ?? MUTED;
    used.add(colour);
    return exhibitTrace(series, chart.is_daily, colour);
  });
  const upright = { yref: "paper", y0: 0, y1: 1 };
  const shapes = chart.shaded.map(([x0, x1]) =>
    ({ ...upright, type: "rect", x0, x1, layer: "below", fillcolor: "#fcefd9", line: { width: 0 } }));
  const annotations = [];
  if (chart.onset) {
    // Points stand at their day's start, so the change lies half a day earlier.
    const x = new Date(Date.parse(chart.onset) - DAY_MS / 2).toISOString().slice(0, 16).replace("T", " ");
    shapes.push({ ...upright, type: "line", x0: x, x1: x, line: { color: INK, width: 1, dash: "dash" } });
    annotations.push({ x, y: 1, yref: "paper", yanchor: "bottom", text: "Onset", showarrow: false, borderpad: 0, font: { color: INK, size: 11 } });
  }
  for (const [name, x] of chart.events) {
    shapes.push({ ...upright, type: "line", x0: x, x1: x, line: { color: GREEN, width: 1.5, dash: "dot" } });
    annotations.push({
      x, xanchor: "right", y: 1, yref: "paper", yanchor: "top", textangle: -90, showarrow: false, bgcolor: "#ffffffb3",
      text: chart.events.length > MAX_EVENT_NAMES ? "◆" : shortened(name), hovertext: plain(name), font: { color: INK, size: 11 },
    });
  }
  const ticks = { tickangle: 0, nticks: Math.max(4, Math.round(element.clientWidth / 80)) };
  const days = { type: "date", hoverformat: "%e %b %Y", showgrid: false, ticks: "outside", tickcolor: GREY };
  draw(element, traces, {
    height: document.body.classList.contains("paper") ? 250 : 300,
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.09, yanchor: "bottom", itemsizing: "constant" },
    xaxis: axis(chart.is_daily ? "" : wrapped(chart.x_label, 56), { ...ticks, ...(chart.is_daily ? days : { zeroline: false }) }),
    yaxis: axis(wrapped(chart.y_label, 30), chart.y_range ? { range: chart.y_range } : {}),
    bargap: 0.1,
    shapes,
    annotations,
  });
}

function drawExhibits(root) {
  for (const element of root.querySelectorAll(".chart")) {
    drawExhibit(element, JSON.parse(element.closest("figure").querySelector("script[data-for]").textContent));
  }
}

defineCharts({ exhibit: drawExhibit });

// A page opened from a file may have no clipboard, so the rule is also left selected.
document.addEventListener("click", (event) => {
  if (!event.target.matches(".copy")) return;
  getSelection().selectAllChildren(event.target.closest(".rule").querySelector("pre"));
  event.target.textContent = document.execCommand("copy") ? "Copied" : "Selected";
});
