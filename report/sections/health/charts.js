// The health indices across the farm, and the picked turbine's power curve and index.

const INDEX_TITLES = { fleet_ratio: "Against the fleet (%)", area_ratio: "Against the reference curve (%)" };
const HIGHLIGHTS = [[VERMILION, "circle"], [BLUE, "square"], [GREEN, "diamond"], [PURPLE, "triangle-up"]];
// Colours and dots reach their ends here, so that a loss of a few per cent stands out.
const FULL_SCALE_PCT = 8;
// The room that a label takes across its line.
const LABEL_PX = 16;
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

// Each turbine's index over the span, in the order of `farm.names`.
const levels = (indices, span, index) => indices[span]?.[index] ?? farm.names.map(() => null);

// A month's figure stands at its first day, so a day lies half a month left of its date.
const onMonthAxis = (day) => addDays(day, -15);
const dayFormat = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });

// The journal's entries as diamonds, one for each turbine and day.
function eventMarks(events, y) {
  return {
    name: "Journal",
    x: events.first_day.map(onMonthAxis),
    y,
    mode: "markers",
    marker: { symbol: "diamond", size: 8, color: INK, line: { color: "#fff", width: 1 } },
    hovertext: events.names.map((names, at) => `${dayFormat.format(new Date(events.first_day[at]))}: ${plain(names)}`),
    hoverinfo: "text",
    cliponaxis: false,
  };
}

function drawMap(element, indices, { span, index }) {
  const { x, y, is_grid: isGrid } = farm.layout;
  const ratios = levels(indices, span, index);
  const places = farm.names.map((_, place) => place).filter((place) => x[place] !== null);
  const few = places.length <= MAX_LABELS;
  const usualPx = Math.max(9, Math.min(26, (0.28 * element.clientWidth) / Math.sqrt(places.length)));
  const scaled = (place) => Math.max(-1, Math.min(1, percent(ratios[place]) / FULL_SCALE_PCT));
  const named = farm.flagged.slice(0, element.clientWidth < NARROW_PX ? 2 : HIGHLIGHTS.length);
  const dots = (own, marker) => ({
    x: own.map((place) => x[place]),
    y: own.map((place) => y[place]),
    customdata: own,
    mode: "markers+text",
    text: own.map((place) => (few || named.includes(place) ? label(place) : "")),
    textposition: "top center",
    textfont: { color: INK },
    hovertext: own.map((place) => `${plain(farm.names[place])}: ${indexText(ratios[place])}`),
    hoverinfo: "text",
    cliponaxis: false,
    marker,
  });
  const judged = places.filter((place) => ratios[place] !== null);
  const traces = [
    dots(judged, {
      size: judged.map((place) => usualPx * (1 + 0.65 * scaled(place))),
      color: judged.map((place) => percent(ratios[place])),
      colorscale: DIVERGING, cmin: -FULL_SCALE_PCT, cmax: FULL_SCALE_PCT,
      colorbar: colourBar(),
      line: { color: MUTED, width: 1 },
      opacity: 1,
    }),
    dots(places.filter((place) => ratios[place] === null), { symbol: "x", size: 10, color: MUTED }),
  ];
  const padded = (values, title) => {
    const pad = isGrid ? 0.6 : 0.14 * Math.max(...known(x), ...known(y));
    const range = [Math.min(...known(values)) - pad, Math.max(...known(values)) + pad];
    return isGrid ? { visible: false, range } : axis(title, { range, zeroline: false });
  };
  const yaxis = { ...padded(y, "North (km)"), ...(isGrid ? {} : { scaleanchor: "x" }) };
  const height = Math.min(few ? 350 : 480, element.clientWidth + 40, isGrid ? 60 + 90 * new Set(y).size : Infinity);
  const layout = { height, xaxis: padded(x, "East (km)"), yaxis, margin: { l: 8, r: 16, t: 44, b: isGrid ? 8 : 44 } };
  draw(element, traces, layout, (point) => openTurbine(point.customdata));
}

function drawHeat(element, { indices, events }, { span, index }) {
  const history = farm.history[index], level = levels(indices, span, index);
  const places = [...farm.weakest_first].sort((a, b) => (level[a] ?? 1e9) - (level[b] ?? 1e9));
  const describe = (place, at) => indexText(history[place][at]);
  drawMonths(element, places, history.map((row) => row.map(percent)), label, describe, {
    colorscale: DIVERGING, zmin: -FULL_SCALE_PCT, zmax: FULL_SCALE_PCT, colorbar: colourBar(),
  });
  if (events) {
    const rows = events.turbine_name.map((name) => places.indexOf(farm.names.indexOf(name)));
    Plotly.addTraces(element, eventMarks(events, rows));
  }
}

// Turbines that need attention get a colour; the others are one grey trace, however many.
function drawLines(element, index) {
  const history = farm.history[index];
  const all = farm.names.map((_, place) => place);
  const coloured = (all.length <= HIGHLIGHTS.length ? all : farm.flagged).slice(0, HIGHLIGHTS.length);
  const lines = (places, name, color, width, marker) => {
    const along = (value) => places.flatMap((place) => [...farm.months.map((_, at) => value(place, at)), null]);
    return {
      name,
      x: along((_, at) => farm.months[at]),
      y: along((place, at) => percent(history[place][at])),
      customdata: along((place) => place),
      hovertext: along((place, at) => `${plain(farm.names[place])}: ${indexText(history[place][at])}`),
      hoverinfo: "text",
      mode: marker ? "lines+markers" : "lines",
      line: { color, width },
      marker: marker ?? {},
    };
  };
  const others = all.filter((place) => !coloured.includes(place));
  const traces = [
    lines(others, coloured.length ? "Others" : "Each turbine", GREY, 1, farm.months.length < 4 ? { size: 5 } : undefined),
    ...coloured.map((place, at) =>
      lines([place], label(place), HIGHLIGHTS[at][0], 2, { size: 5, symbol: HIGHLIGHTS[at][1] })),
  ];
  const yaxis = indexAxis(INDEX_TITLES[index], history.flat().map(percent));
  const layout = { xaxis: monthAxis(element), yaxis, showlegend: true };
  draw(element, traces, layout, (point) => openTurbine(point.customdata));
}

function drawScatter(element, turbine) {
  const scripts = [...document.querySelectorAll("#picked script[data-state]")];
  const records = Object.fromEntries(scripts.map((script) => [script.dataset.state, JSON.parse(script.textContent)]));
  const order = Object.keys(STATE_MARKS);
  const states = Object.keys(records).sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const clouds = states.map((state) => {
    const [color, symbol] = STATE_MARKS[state] ?? [MUTED, "star"];
    const isCommon = state === "normal" || state === "low_wind";
    return {
      name: plain(state.replaceAll("_", " ")),
      x: records[state].filter((_, at) => at % 2 === 0),
      y: records[state].filter((_, at) => at % 2 === 1),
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
    ...turbine.kinds.map((kind, at) => ({
      kind, first: turbine.first_months[at], last: turbine.last_months[at], fillcolor: "rgba(230, 159, 0, 0.14)", edge: "top",
    })),
  ].filter(({ last }) => last >= farm.months[0]);
  const shapes = periods.map(({ first, last, fillcolor }) => ({
    type: "rect", layer: "below", yref: "paper", y0: 0, y1: 1, line: { width: 0 }, fillcolor,
    x0: addDays(first, -15), x1: addDays(last, 15),
  }));
  // A name that is wider than its period stands upright, at the foot of it.
  const annotations = periods.map(({ kind, first, last, edge }, at) => {
    const [start, end] = [first, last].map((month) => Math.max(0, farm.months.indexOf(month)));
    const fits = (element.clientWidth * (end - start + 1)) / farm.months.length > 8 * kind.length;
    const yanchor = fits ? edge : "bottom";
    const above = periods.slice(0, at).filter((other) => other.edge === edge && other.first === first).length;
    return {
      xshift: fits ? 0 : above * LABEL_PX, yshift: fits ? -above * LABEL_PX : 0,
      text: plain(kind), showarrow: false, font: { size: 11 }, textangle: fits ? 0 : -90,
      x: addDays(farm.months[start], -15), xanchor: "left",
      yref: "paper", y: yanchor === "top" ? 1 : 0, yanchor,
    };
  });
  const traces = [line(raw, "Raw", MUTED, "dot")];
  if (known(fleet).length) traces.push(band(low, high), line(fleet, "Against the fleet", BLUE, "solid"));
  const yaxis = indexAxis("Deviation from expected (%)", [...raw, ...low, ...high]);
  const { events } = turbine;
  if (events) {
    const marks = eventMarks(events, events.names.map(() => yaxis.range[1]));
    traces.push(marks);
    marks.x.forEach((x, at) => {
      shapes.push({ type: "line", layer: "below", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: MUTED, width: 1, dash: "dash" } });
      // A name that would cover the one before is left to the diamond's hover text.
      const apartPx = at ? ((Date.parse(x) - Date.parse(marks.x[at - 1])) / 864e5 / 30 / farm.months.length) * element.clientWidth : Infinity;
      if (apartPx < LABEL_PX) return;
      annotations.push({
        text: shortened(events.names[at]), showarrow: false, font: { size: 11, color: INK }, textangle: -90,
        x, xanchor: "right", yref: "paper", y: 0.02, yanchor: "bottom",
      });
    });
  }
  draw(element, traces, { showlegend: true, xaxis: monthAxis(element), yaxis, shapes, annotations });
}

function drawPoints(element, { points, curves }) {
  const dashes = { baseline: "dot", warranted: "dash" };
  const traces = [
    ...Object.entries(curves).map(([name, curve]) => curveLine(curve, name, { color: INK, width: 1.5, dash: dashes[name] })),
    { ...curveLine(points, "representative points"), mode: "markers", marker: { color: VERMILION, size: 7 } },
  ];
  const yaxis = axis("Power (kW)", { tickformat: ",~f" });
  draw(element, traces, { height: 400, showlegend: true, xaxis: axis("Wind speed (m/s)"), yaxis });
}

defineCharts({
  points: drawPoints,
  map: drawMap,
  heat: drawHeat,
  raw: (element) => drawLines(element, "area_ratio"),
  fleet: (element) => drawLines(element, "fleet_ratio"),
  scatter: drawScatter,
  deviation: drawDeviation,
  index: drawIndex,
});
