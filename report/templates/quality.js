// The chart of the data's coverage.

function drawCoverage(element) {
  const shares = farm.history.coverage.map((row) => row.map((share) => (share === null ? null : 100 * share)));
  const places = farm.names.map((_, place) => place).sort((a, b) => (shares[a].at(-1) ?? 0) - (shares[b].at(-1) ?? 0));
  const describe = (place, at) => (shares[place][at] === null ? "no records" : `${shares[place][at].toFixed(1)} %`);
  drawMonths(element, places, shares, (place) => shortened(farm.names[place]), describe, {
    colorscale: [[0, INK], [0.8, "#8cbfe0"], [1, "#e1edf6"]], zmin: 0, zmax: 100, colorbar: colourBar(),
  });
}

defineCharts({ coverage: drawCoverage });
