// The charts of the picked turbine. Each takes its element and that turbine's data.

// Later states are drawn on top. Shapes tell apart what the colours cannot.
const STATE_MARKS = {
  normal: [SKY, "circle"],
  low_wind: [GREY, "circle"],
  high_wind: [GREY, "square"],
  out_of_sector: [GREY, "diamond"],
  excluded: [MUTED, "square"],
  frozen: [MUTED, "cross"],
  outlier: [PURPLE, "circle"],
  curtailed: [GREEN, "square"],
  derated: [ORANGE, "triangle-down"],
  icing: [BLUE, "diamond"],
  stopped: [INK, "x"],
  alarm: [VERMILION, "x"],
};
const DYNAMIC_LINES = {
  langevin: ["Langevin", VERMILION, "solid"],
  max_density: ["Maximum density", GREEN, "dot"],
  bin_average: ["Bin average", BLUE, "dash"],
  iec_bins: ["10-minute bins", MUTED, "dashdot"],
};
const POINT_HOVER = "%{x:.1f} m/s, %{y:,.0f} kW";

function readTurbine(place, page) {
  const states = [...page.querySelectorAll("script[data-state]")];
  return {
    place,
    ...JSON.parse(page.querySelector("script.curves").textContent),
    records: Object.fromEntries(states.map((script) => [script.dataset.state, JSON.parse(script.textContent)])),
  };
}

function curveLine(curve, name, line) {
  return { x: curve.wind_speed_ms, y: curve.power_kw, name, mode: "lines", line, hovertemplate: POINT_HOVER };
}

function drawScatter(element, turbine) {
  const order = Object.keys(STATE_MARKS);
  const states = Object.keys(turbine.records).sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const clouds = states.map((state) => {
    const [color, symbol] = STATE_MARKS[state] ?? [MUTED, "star"];
    const isCommon = state === "normal" || state === "low_wind";
    return {
      name: plain(state.replaceAll("_", " ")),
      x: turbine.records[state].filter((_, at) => at % 2 === 0),
      y: turbine.records[state].filter((_, at) => at % 2 === 1),
      mode: "markers",
      marker: { color, symbol, size: isCommon ? 3 : 5, opacity: isCommon ? 0.5 : 0.85 },
      hovertemplate: POINT_HOVER,
    };
  });
  const lines = [
    ["baseline", { color: INK, width: 1.5, dash: "dot" }],
    ["warranted", { color: INK, width: 1.5, dash: "dash" }],
    ["measured", { color: BLUE, width: 2 }],
  ].filter(([name]) => turbine.curves[name]).map(([name, line]) => curveLine(turbine.curves[name], name, line));
  const powers = clouds.flatMap((cloud) => cloud.y), rated = turbine.rated_power_kw;
  const topMs = Math.max(15, ...clouds.flatMap((cloud) => cloud.x));
  draw(element, [...clouds, ...lines], {
    height: element.clientWidth < NARROW_PX ? 440 : 400,
    showlegend: true,
    xaxis: axis("Wind speed (m/s)", { range: [0, topMs + 0.5] }),
    yaxis: axis("Power (kW)", { range: [Math.min(0, ...powers) - rated / 25, Math.max(rated, ...powers) * 1.04], tickformat: ",~f" }),
  });
}

function drawDeviation(element, { deviations, rated_power_kw: rated }) {
  const bars = {
    type: "bar",
    name: "This turbine",
    x: deviations.bin_ms,
    y: deviations.deviation_kw,
    marker: { color: SKY },
    error_y: { array: deviations.uncertainty_kw.map((kw) => 2 * kw), color: MUTED, thickness: 1, width: 0 },
    hovertemplate: POINT_HOVER,
  };
  const others = {
    name: "Median of its type",
    x: deviations.bin_ms,
    y: deviations.others_kw,
    mode: "lines+markers",
    line: { color: INK, width: 1.5 },
    marker: { size: 4 },
    hovertemplate: POINT_HOVER,
  };
  draw(element, known(others.y).length ? [bars, others] : [bars], {
    height: element.clientWidth < NARROW_PX ? 320 : 400,
    showlegend: true,
    xaxis: axis("Wind speed (m/s)", { showgrid: false }),
    yaxis: axis("Measured less reference (kW)", { autorangeoptions: { include: [-rated / 40, rated / 40] } }),
  });
}

// The interval as one closed shape for each run of months that has one.
function band(low, high) {
  const runs = [[]];
  low.forEach((value, at) => (value === null ? runs.push([]) : runs.at(-1).push(at)));
  const around = (there, back) => runs.flatMap((run) => [...run.map(there), ...[...run].reverse().map(back), null]);
  return {
    name: "95 % interval",
    x: around((at) => farm.months[at], (at) => farm.months[at]),
    y: around((at) => high[at], (at) => low[at]),
    mode: "lines",
    fill: "toself",
    fillcolor: "rgba(0, 114, 178, 0.18)",
    line: { width: 1, color: "rgba(0, 114, 178, 0.18)" },
    hoverinfo: "skip",
  };
}

function drawIndex(element, turbine) {
  const [raw, fleet, low, high] = ["area_ratio", "fleet_ratio", "fleet_ratio_low", "fleet_ratio_high"].map(
    (column) => farm.history[column][turbine.place].map(percent));
  const line = (y, name, color, dash) => ({
    x: farm.months, y, name, mode: "lines+markers", line: { color, dash, width: 2 }, marker: { size: 5 },
    hovertemplate: "%{x|%b %Y}: %{y:+.1f} %",
  });
  const [from, to] = turbine.baseline.map((month) => (month < farm.month ? month : farm.month));
  const periods = [
    { kind: "baseline", first: from, last: to, fillcolor: "rgba(91, 102, 115, 0.06)", edge: "bottom" },
    ...turbine.findings.map((finding) => ({ ...finding, fillcolor: "rgba(230, 159, 0, 0.14)", edge: "top" })),
  ].filter(({ last }) => last >= farm.months[0]);
  const shapes = periods.map(({ first, last, fillcolor }) => ({
    type: "rect", layer: "below", yref: "paper", y0: 0, y1: 1, line: { width: 0 }, fillcolor,
    x0: addDays(first, -15), x1: addDays(last, 15),
  }));
  // A name that is wider than its period stands upright, at the foot of it.
  const annotations = periods.map(({ kind, first, last, edge }) => {
    const [start, end] = [first, last].map((month) => Math.max(0, farm.months.indexOf(month)));
    const fits = (element.clientWidth * (end - start + 1)) / farm.months.length > 8 * kind.length;
    const yanchor = fits ? edge : "bottom";
    return {
      text: plain(kind), showarrow: false, font: { size: 11 }, textangle: fits ? 0 : -90,
      x: addDays(farm.months[start], -15), xanchor: "left",
      yref: "paper", y: yanchor === "top" ? 1 : 0, yanchor,
    };
  });
  const traces = [line(raw, "Raw", MUTED, "dot")];
  if (known(fleet).length) traces.push(band(low, high), line(fleet, "Against the fleet", BLUE, "solid"));
  const yaxis = indexAxis("Deviation from expected (%)", [...raw, ...low, ...high]);
  draw(element, traces, { showlegend: true, xaxis: monthAxis(element), yaxis, shapes, annotations });
}

function drawDynamic(element, turbine) {
  const traces = Object.entries(turbine.dynamic).flatMap(([method, curve]) => {
    const [name, color, dash] = DYNAMIC_LINES[method] ?? [plain(method), PURPLE, "solid"];
    const points = (isMain) => {
      const own = (values) => values.filter((_, at) => (curve.point[at] === 1) === isMain);
      return { wind_speed_ms: own(curve.wind_speed_ms), power_kw: own(curve.power_kw), error: own(curve.uncertainty_kw) };
    };
    const main = curveLine(points(true), name, { color, dash, width: 2 });
    if (method !== "langevin") return [main];
    return [
      { ...main, mode: "lines+markers", marker: { size: 5 }, error_y: { array: points(true).error, thickness: 1, width: 2 } },
      { ...curveLine(points(false), "Further stable states"), mode: "markers", marker: { color, size: 7, symbol: "circle-open" } },
    ];
  });
  if (turbine.curves.warranted) {
    traces.unshift(curveLine(turbine.curves.warranted, "Warranted", { color: INK, width: 1, dash: "dash" }));
  }
  const yaxis = axis("Power (kW)", { tickformat: ",~f" });
  draw(element, traces, { height: 400, showlegend: true, xaxis: axis("Wind speed (m/s)"), yaxis });
}

const TURBINE_CHARTS = { scatter: drawScatter, deviation: drawDeviation, index: drawIndex, dynamic: drawDynamic };
