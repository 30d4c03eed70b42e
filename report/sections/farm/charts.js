// The control chart of the farm's power.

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

defineCharts({ control: drawControl });
