// From the potential energy to the actual, by cause.

function drawWaterfall(element, spans, { span }) {
  const { energy_kwh: energyKwh, causes, lost_kwh: lostKwh } = spans[span];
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

defineCharts({ waterfall: drawWaterfall });
