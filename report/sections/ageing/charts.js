// The farm's last twelve months against its baseline.

function drawAgeing(element, years) {
  const line = (column, more) => ({ x: years.month, y: years[column].map(percent), mode: "lines", ...more });
  const edge = { line: { width: 0 }, hoverinfo: "skip" };
  const traces = [
    line("ratio_low", edge),
    line("ratio_high", { ...edge, fill: "tonexty", fillcolor: `${BLUE}22` }),
    line("ratio", { mode: "lines+markers", line: { color: BLUE }, hovertemplate: "%{x|%b %Y}: %{y:+.1f} %<extra></extra>" }),
  ];
  draw(element, traces, {
    height: 240,
    xaxis: monthAxis(element),
    yaxis: indexAxis("Change (%)", [...traces[0].y, ...traces[1].y]),
  });
}

defineCharts({ ageing: drawAgeing });
