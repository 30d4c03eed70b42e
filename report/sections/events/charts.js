// A before-and-after test: its placebos, its change by wind speed, and its running estimate.

const TEST_HEIGHT = 260;
const changeAxis = (more) => axis("Change in annual energy (%)", { zerolinecolor: INK, ...more });

// A row for the result, and one below it for each turbine that gave placebos.
function drawPlacebos(element, test) {
  const { placebo_turbine: turbines, placebo_date: dates, scaled_pct: values } = test.placebos;
  const rows = [...new Set(turbines)];
  const rowName = (name) => `${shortened(name)}${name === test.name ? ", earlier" : ""} `;
  const placebos = {
    x: values, y: turbines.map((name) => rows.indexOf(name) + 1), mode: "markers",
    marker: { color: MUTED, size: 7, opacity: 0.5 },
    text: values.map((value, at) => `${plain(turbines[at])} from ${dates[at]}: ${signed(value)} %`), hoverinfo: "text",
  };
  const result = {
    x: [test.uplift_pct], y: [0], mode: "markers", marker: { color: BLUE, size: 11 },
    error_x: { array: [test.high_pct - test.uplift_pct], color: BLUE, thickness: 2, width: 5 },
    text: [`${signed(test.uplift_pct)} % (${signed(test.low_pct)} to ${signed(test.high_pct)})`], hoverinfo: "text",
  };
  draw(element, [placebos, result], {
    height: TEST_HEIGHT,
    xaxis: changeAxis({ rangemode: "tozero" }),
    yaxis: {
      tickvals: [0, ...rows.map((_, row) => row + 1)], ticktext: ["<b>Result</b> ", ...rows.map(rowName)],
      range: [rows.length + 0.5, -0.5], automargin: true, gridcolor: GRID, zeroline: false,
    },
  });
}

function drawTestBins(element, bins) {
  const weights = {
    type: "bar", x: bins.wind_speed_ms, y: bins.share_pct, yaxis: "y2", marker: { color: GREY },
    hovertemplate: "%{x} m/s: %{y:.0f} % of a year's energy<extra></extra>",
  };
  const changes = {
    x: bins.wind_speed_ms, y: bins.uplift_pct, mode: "markers", marker: { color: BLUE, size: 7 },
    error_y: { array: bins.error_pct.map((error) => 2 * error), color: BLUE, thickness: 1, width: 0 },
    hovertemplate: "%{x} m/s: %{y:+.1f} %<extra></extra>",
  };
  draw(element, [weights, changes], {
    height: TEST_HEIGHT,
    xaxis: axis("References' wind speed (m/s)", { anchor: "y2", showgrid: false }),
    yaxis: axis("Change in power (%)", { domain: [0.2, 1], zerolinecolor: INK, rangemode: "tozero" }),
    yaxis2: { domain: [0, 0.16], visible: false },
  });
}

function drawRunning(element, months) {
  const trace = {
    x: months.month, y: months.uplift_pct, mode: "lines+markers", line: { color: BLUE },
    error_y: { array: months.high_pct.map((high, at) => high - months.uplift_pct[at]), color: SKY, thickness: 2, width: 3 },
    hovertemplate: "%{x|%b %Y}: %{y:+.1f} %<extra></extra>",
  };
  draw(element, [trace], {
    height: TEST_HEIGHT,
    xaxis: monthAxis(element, {
      tick0: months.month[0],
      dtick: `M${Math.ceil(months.month.length / 3)}`,
      range: [addDays(months.month[0], -16), addDays(months.month.at(-1), 16)],
    }),
    yaxis: changeAxis({ rangemode: "tozero" }),
  });
}

defineCharts({ "event-placebos": drawPlacebos, "event-bins": drawTestBins, "event-months": drawRunning });
