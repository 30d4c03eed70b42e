// Each month's gross energy against the wind of each reanalysis, with the fitted lines.

function drawYield(element, products) {
  const colours = [BLUE, ORANGE, GREEN, PURPLE];
  const mwh = (values) => values.map((kwh) => kwh / 1000);
  const traces = Object.entries(products).flatMap(([name, own], place) => {
    const shared = { x: own.wind_ms, legendgroup: name }, color = colours[place % colours.length];
    return [
      { ...shared, y: mwh(own.fitted_kwh), mode: "lines", line: { color, width: 1 }, hoverinfo: "skip", showlegend: false },
      {
        ...shared, y: mwh(own.gross_30_days_kwh), name: plain(name), mode: "markers", marker: { color },
        text: own.month.map((month) => monthFormat.format(new Date(month))),
        hovertemplate: "%{text}: %{x:.1f} m/s, %{y:,.0f} MWh<extra></extra>",
      },
    ];
  });
  draw(element, traces, {
    showlegend: true,
    xaxis: axis("The month's mean wind in the reanalysis (m/s)"),
    yaxis: axis("Gross energy in 30 days (MWh)", { tickformat: ",~f" }),
  });
}

defineCharts({ yield: drawYield });
