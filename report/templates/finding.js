// Draws a finding's own page, and again whenever its width changes.

let drawnWidth;
function fitExhibits() {
  if (document.body.clientWidth === drawnWidth) return;
  drawnWidth = document.body.clientWidth;
  drawExhibits(document);
}

function setPaper(isPaper) {
  document.body.classList.toggle("paper", isPaper);
  fitExhibits();
}

document.body.classList.add("live");
fitExhibits();
addEventListener("resize", fitExhibits);
addEventListener("beforeprint", () => setPaper(true));
addEventListener("afterprint", () => setPaper(false));
