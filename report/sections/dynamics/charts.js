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

defineCharts({ dynamic: drawDynamic });
