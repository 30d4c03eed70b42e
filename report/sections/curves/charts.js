// Every method's baseline curve of the picked turbine, and its distance from the binned one.

// The curve's power at a wind speed, or null outside its points.
function powerAt({ wind_speed_ms: speeds, power_kw: powers }, speed) {
  const at = speeds.findIndex((own) => own >= speed);
  if (at <= 0) return speeds[at] === speed ? powers[at] : null;
  return powers[at - 1] + ((powers[at] - powers[at - 1]) * (speed - speeds[at - 1])) / (speeds[at] - speeds[at - 1]);
}

function drawMethods(element, { curves, chosen }) {
  const colours = [BLUE, GREEN, PURPLE, ORANGE, SKY], dashes = ["solid", "dash", "dot"];
  const others = Object.keys(curves).filter((method) => method !== chosen && method !== "iec_bins");
  const traces = Object.entries(curves).flatMap(([method, curve]) => {
    const at = others.indexOf(method);
    const line = at < 0
      ? { color: method === chosen ? VERMILION : INK, width: 2.5 }
      : { color: colours[at % colours.length], dash: dashes[Math.floor(at / colours.length) % dashes.length], width: 1.2 };
    const whole = { ...curveLine(curve, plain(method.replaceAll("_", " ")), line), legendgroup: method };
    const y = curve.wind_speed_ms.map((speed, point) => {
      const binned = curves.iec_bins ? powerAt(curves.iec_bins, speed) : null;
      return binned === null ? null : curve.power_kw[point] - binned;
    });
    return [whole, { ...whole, y, yaxis: "y2", showlegend: false }];
  });
  draw(element, traces, {
    height: element.clientWidth < NARROW_PX ? 680 : 560,
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", tracegroupgap: 0, traceorder: "normal" },
    xaxis: axis("Wind speed (m/s)", { anchor: "y2" }),
    yaxis: axis("Power (kW)", { domain: [0.5, 1], tickformat: ",~f" }),
    yaxis2: axis("Less bins (kW)", { domain: [0, 0.44] }),
  });
}

defineCharts({ methods: drawMethods });
