// From the budget, or else the potential energy, to the actual.

function drawWaterfall(element, spans, { span }) {
  const { steps, kwh } = spans[span];
  const mwh = kwh.map((value) => value / 1000), last = mwh.length - 1;
  const levels = mwh.slice(0, last).map((_, at) => mwh.slice(0, at + 1).reduce((a, b) => a + b));
  const low = Math.min(...levels), high = Math.max(...levels);
  const reach = Math.max(high - low, Math.abs(high) / 100, 0.1);
  const decimals = reach < 1000 ? 1 : 0;
  const figure = (value) => value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  const isTotal = (at) => at === 0 || at === last;
  const trace = {
    type: "waterfall",
    orientation: "h",
    y: steps.map((name) => (element.clientWidth < NARROW_PX ? plain(name).replace(/^(.{9,18}) /, "$1<br>") : plain(name))),
    x: mwh,
    measure: mwh.map((_, at) => (isTotal(at) ? "absolute" : "relative")),
    text: mwh.map((value, at) => `${value < 0 ? "−" : isTotal(at) ? "" : "+"}${figure(Math.abs(value))}`),
    textposition: "outside",
    textfont: { color: INK },
    cliponaxis: false,
    hoverinfo: "skip",
    decreasing: { marker: { color: VERMILION } },
    increasing: { marker: { color: GREEN } },
    totals: { marker: { color: BLUE } },
    connector: { line: { color: GREY, width: 1 } },
  };
  const range = [Math.max(low - reach, Math.min(0, low)), high + reach * (element.clientWidth < NARROW_PX ? 0.9 : 0.45)];
  draw(element, [trace], {
    height: 70 + (steps.length > 7 ? 34 : 44) * steps.length,
    xaxis: axis("Energy (MWh)", { range, tickformat: ",~f", nticks: 4, tickangle: 0 }),
    yaxis: { autorange: "reversed", automargin: true, ticksuffix: " " },
    dragmode: false,
  });
}

defineCharts({ waterfall: drawWaterfall });
