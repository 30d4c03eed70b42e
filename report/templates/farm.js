// The farm's charts. Each takes its element and the reader's choice of period and index.

const INDEX_TITLES = { fleet_ratio: "Against the fleet (%)", area_ratio: "Against the reference curve (%)" };
const HIGHLIGHTS = [[VERMILION, "circle"], [BLUE, "square"], [GREEN, "diamond"], [PURPLE, "triangle-up"]];
// Colours and dots reach their ends here, so that a loss of a few per cent stands out.
const FULL_SCALE_PCT = 8;
// With more turbines than this, only the costliest of those that need attention are named.
const MAX_LABELS = 16;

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

function drawMap(element, { span, index }) {
  const { x, y, is_grid: isGrid } = farm.layout;
  const ratios = farm.spans[span][index];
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

function drawHeat(element, { span, index }) {
  const history = farm.history[index], level = farm.spans[span][index];
  const places = [...farm.weakest_first].sort((a, b) => (level[a] ?? 1e9) - (level[b] ?? 1e9));
  const describe = (place, at) => indexText(history[place][at]);
  drawMonths(element, places, history.map((row) => row.map(percent)), label, describe, {
    colorscale: DIVERGING, zmin: -FULL_SCALE_PCT, zmax: FULL_SCALE_PCT, colorbar: colourBar(),
  });
}

function drawCoverage(element) {
  const shares = farm.history.coverage.map((row) => row.map((share) => (share === null ? null : 100 * share)));
  const places = farm.names.map((_, place) => place).sort((a, b) => (shares[a].at(-1) ?? 0) - (shares[b].at(-1) ?? 0));
  const describe = (place, at) => (shares[place][at] === null ? "no records" : `${shares[place][at].toFixed(1)} %`);
  drawMonths(element, places, shares, (place) => shortened(farm.names[place]), describe, {
    colorscale: [[0, INK], [0.8, "#8cbfe0"], [1, "#e1edf6"]], zmin: 0, zmax: 100, colorbar: colourBar(),
  });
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

function drawWaterfall(element, { span }) {
  const { energy_kwh: energyKwh, causes, lost_kwh: lostKwh } = farm.spans[span];
  const actual = energyKwh / 1000, losses = lostKwh.map((kwh) => -kwh / 1000);
  const lost = -losses.reduce((a, b) => a + b, 0), potential = actual + lost;
  const reach = Math.max(lost, Math.abs(potential) / 100, 0.1);
  const decimals = lost < 1000 ? 1 : 0;
  const figure = (mwh) => mwh.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  const trace = {
    type: "waterfall",
    orientation: "h",
    y: ["Potential", ...causes.map(plain), "Actual"],
    x: [potential, ...losses, 0],
    measure: ["absolute", ...losses.map(() => "relative"), "total"],
    text: [figure(potential), ...losses.map((mwh) => `−${figure(-mwh)}`), figure(actual)],
    textposition: "outside",
    textfont: { color: INK },
    cliponaxis: false,
    hoverinfo: "skip",
    decreasing: { marker: { color: VERMILION } },
    totals: { marker: { color: BLUE } },
    connector: { line: { color: GREY, width: 1 } },
  };
  const range = [Math.max(actual - reach, Math.min(0, actual)), potential + reach * (element.clientWidth < NARROW_PX ? 0.9 : 0.45)];
  draw(element, [trace], {
    height: 70 + 44 * (losses.length + 2),
    xaxis: axis("Energy (MWh)", { range, tickformat: ",~f", nticks: 5, tickangle: 0 }),
    yaxis: { autorange: "reversed", automargin: true, ticksuffix: " " },
    dragmode: false,
  });
}

function drawControl(element, { span }) {
  const isDaily = span === "year" || !farm.spans.month.control;
  const chart = farm.spans[isDaily ? "year" : "month"].control;
  const shown = chart.time.map((_, at) => at);
  const series = (column, rows, more) => ({
    x: rows.map((at) => chart.time[at]),
    y: rows.map((at) => chart[column][at]),
    hovertemplate: "%{x|%d %b %Y %H:%M}: %{y:,.0f} kW<extra></extra>",
    ...more,
  });
  const panel = (column, limits, yaxis) => {
    const [upper, lower] = limits.map((limit) => chart[limit]);
    const isOver = (at) => chart.out_of_control[at] && chart[column][at] >= upper[at];
    const isUnder = (at) => chart.out_of_control[at] && chart[column][at] <= lower?.[at];
    const shared = { yaxis, showlegend: yaxis === "y" };
    return [
      series(column, shown.filter((at) => !isOver(at) && !isUnder(at)), {
        ...shared, name: "In control", mode: "markers", marker: { color: BLUE, size: isDaily ? 5 : 3, opacity: 0.6 },
      }),
      series(column, shown.filter(isOver), {
        ...shared, name: "Above the limit", mode: "markers", marker: { color: VERMILION, size: 7, symbol: "diamond" },
      }),
      series(column, shown.filter(isUnder), {
        ...shared, name: "Better than expected", mode: "markers", marker: { color: GREEN, size: 6, symbol: "triangle-down" },
      }),
      ...limits.map((limit, at) => series(limit, shown, {
        ...shared, showlegend: shared.showlegend && at === 0,
        name: "Limit", mode: "lines", line: { color: MUTED, width: 1, shape: "hvh" }, hoverinfo: "skip", hovertemplate: null,
      })),
    ];
  };
  const traces = [
    ...panel("residual_mean_kw", ["mean_upper_kw", "mean_lower_kw"], "y"),
    ...panel("spread_kw", ["spread_upper_kw"], "y2"),
  ];
  draw(element, traces, {
    height: 400,
    showlegend: true,
    xaxis: axis(isDaily ? "Worst group of each day (UTC)" : "Time (UTC)", {
      type: "date", anchor: "y2", showgrid: false, ticks: "outside", tickcolor: GREY,
    }),
    yaxis: axis("Mean shortfall (kW)", { domain: [0.4, 1], tickformat: ",~f" }),
    yaxis2: axis("Spread (kW)", { domain: [0, 0.33], rangemode: "tozero", tickformat: ",~f" }),
  });
}

const FARM_CHARTS = {
  map: drawMap,
  heat: drawHeat,
  raw: (element) => drawLines(element, "area_ratio"),
  fleet: (element) => drawLines(element, "fleet_ratio"),
  waterfall: drawWaterfall,
  control: drawControl,
  coverage: drawCoverage,
};
