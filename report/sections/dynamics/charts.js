// The picked turbine's power curves from high-frequency data.

const DYNAMIC_LINES = {
  langevin: ["Langevin", VERMILION, "solid"],
  max_density: ["Maximum density", GREEN, "dot"],
  bin_average: ["Bin average", BLUE, "dash"],
  iec_bins: ["10-minute bins", MUTED, "dashdot"],
};

function drawDynamic(element, { methods, warranted }) {
  const traces = Object.entries(methods).flatMap(([method, curve]) => {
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
  if (warranted) {
    traces.unshift(curveLine(warranted, "Warranted", { color: INK, width: 1, dash: "dash" }));
  }
  const yaxis = axis("Power (kW)", { tickformat: ",~f" });
  draw(element, traces, { height: 400, showlegend: true, xaxis: axis("Wind speed (m/s)"), yaxis });
}

function drawDrift(element, { field, fixed }) {
  const drifts = field.drift_kw_per_s;
  const fastest = drifts.reduce((most, drift) => Math.max(most, Math.abs(drift)), 0);
  const arrows = (sign, name, symbol, color) => {
    const own = (values) => values.filter((_, at) => Math.sign(drifts[at]) === sign);
    return {
      name, x: own(field.bin_ms), y: own(field.power_kw), customdata: own(drifts), mode: "markers",
      marker: { symbol, color, line: { width: 0 }, size: own(drifts).map((drift) => 4 + 8 * Math.sqrt(Math.abs(drift) / fastest)) },
      hovertemplate: `${POINT_HOVER}: %{customdata:+.1f} kW/s<extra></extra>`,
    };
  };
  const traces = [arrows(1, "Rising", "triangle-up", SKY), arrows(-1, "Falling", "triangle-down", ORANGE)];
  if (fixed) traces.push({ ...curveLine(fixed, "Fixed points"), mode: "markers", marker: { color: INK, size: 7 } });
  const yaxis = axis("Power (kW)", { tickformat: ",~f" });
  draw(element, traces, { height: 440, showlegend: true, xaxis: axis("Wind speed (m/s)"), yaxis });
}

defineCharts({ dynamic: drawDynamic, drift: drawDrift });
