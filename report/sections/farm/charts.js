// The control chart of the farm's power, its curve and its predictions.

function drawControl(element, spans, { span }) {
  const isDaily = span === "year" || !spans.month;
  const chart = spans[isDaily ? "year" : "month"];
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

function drawFarmCurve(element, { points, curve }) {
  const [first, last] = [Math.min(...points.component), Math.max(...points.component)];
  const x = Array.from({ length: 101 }, (_, step) => first + ((last - first) * step) / 100);
  const logistic = (at) => (curve.a_kw * (1 + curve.m * Math.exp(-at / curve.tau))) / (1 + curve.n * Math.exp(-at / curve.tau));
  const line = (name, offsetKw, style, showlegend = true) => ({
    name, x, y: x.map((at) => logistic(at) + offsetKw), mode: "lines", line: style, showlegend, hoverinfo: "skip",
  });
  const dots = (name, isOut, marker) => {
    const own = (values) => values.filter((_, at) => points.out_of_control[at] === isOut);
    return { name, x: own(points.component), y: own(points.power_kw), mode: "markers", marker, hovertemplate: "%{y:,.0f} kW<extra></extra>" };
  };
  const limit = { color: MUTED, width: 1, dash: "dash" };
  draw(element, [
    dots("In control", false, { color: SKY, size: 4 }),
    dots("Out of control", true, { color: VERMILION, size: 6, symbol: "diamond" }),
    line("Curve", 0, { color: INK, width: 1.5 }),
    line("Limits", curve.below_kw, limit),
    line("Limits", curve.above_kw, limit, false),
  ], {
    height: 400,
    showlegend: true,
    xaxis: axis("First component (no unit)", { zeroline: false }),
    yaxis: axis("Farm power (kW)", { tickformat: ",~f" }),
  });
}

function drawPredictions(element, { power_kw: observed, predicted_kw: predicted }) {
  const ends = [0, Math.max(...observed)];
  draw(element, [
    {
      x: observed, y: predicted, mode: "markers", marker: { color: BLUE, size: 3, opacity: 0.5 },
      hovertemplate: "%{x:,.0f} kW observed, %{y:,.0f} kW predicted<extra></extra>",
    },
    { x: ends, y: ends, mode: "lines", line: { color: INK, width: 1 }, hoverinfo: "skip" },
  ], { height: 400, xaxis: axis("Observed (kW)", { tickformat: ",~f" }), yaxis: axis("Predicted (kW)", { tickformat: ",~f" }) });
}

defineCharts({ control: drawControl, "farm-curve": drawFarmCurve, "farm-predictions": drawPredictions });
