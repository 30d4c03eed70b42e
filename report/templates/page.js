// Joins the charts to the page: the choices, the turbine picker, sorting and printing.

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const picker = document.getElementById("picker");
const picked = document.getElementById("picked");

function drawCharts(within = "main") {
  const choice = { span: "month", ...Object.fromEntries(all(".choices :checked").map((input) => [input.name, input.value])) };
  all("[data-span]").forEach((table) => { table.hidden = table.dataset.span !== choice.span; });
  // A chart in closed details has no width yet. It is drawn when they open.
  all(`${within} .chart`).filter((element) => !element.closest("details:not([open])")).forEach((element) => {
    const data = element.closest("figure").querySelector("script[data-for]");
    CHARTS.get(element.dataset.chart)(element, data && JSON.parse(data.textContent), choice);
  });
}

function pick(place) {
  picker.value = place;
  all(".chart", picked).forEach((element) => Plotly.purge(element));
  const wasOpen = document.getElementById("turbine-details")?.open ?? false;
  picked.replaceChildren(document.getElementById(`page-${place}`).content.cloneNode(true));
  document.getElementById("turbine-details")?.toggleAttribute("open", wasOpen);
  drawCharts("#picked");
}

// A turbine has an address, such as #turbine-3, so links and the back button work.
function followAddress() {
  const place = /^#turbine-(\d+)$/.exec(location.hash)?.[1];
  if (!document.getElementById(`page-${place}`)) return false;
  pick(place);
  document.getElementById("turbine").scrollIntoView();
  return true;
}

// A finding's charts exist only while it is open, so hundreds of findings cost no time.
function showEvidence(details) {
  if (document.body.classList.contains("paper")) return;
  for (const slot of all("[data-finding]", details).filter((own) => own.closest("details") === details)) {
    all(".chart", slot).forEach((element) => Plotly.purge(element));
    slot.replaceChildren();
    if (!details.open) continue;
    slot.append(document.getElementById(`finding-${slot.dataset.finding}`).content.cloneNode(true));
    drawExhibits(slot);
  }
}

function sortRanking(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  all("th", heading.parentNode).forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const value = (row) => parseFloat(text(row).replace("−", "-").replaceAll(",", ""));
  const byName = (a, b) => sign * text(a).localeCompare(text(b), "en", { numeric: true });
  const byValue = (a, b) => Number.isNaN(value(a)) - Number.isNaN(value(b)) || sign * (value(a) - value(b)) || 0;
  body.append(...[...body.rows].sort(heading.cellIndex === 0 ? byName : byValue));
}

let drawnWidth;
function fitCharts() {
  if (document.body.clientWidth === drawnWidth) return;
  drawnWidth = document.body.clientWidth;
  drawCharts();
}

// Paper has no clicks, so it gets every finding's text, and the charts of those that are open.
let openedForPrint = [];
function setPaper(isPaper) {
  if (isPaper) openedForPrint = all("#summary details:not([open]), details.check:not([open])");
  openedForPrint.forEach((details) => { details.open = isPaper; });
  document.body.classList.toggle("paper", isPaper);
  fitCharts();
}

document.body.classList.add("live");
drawnWidth = document.body.clientWidth;
drawCharts();
if (picker) {
  if (!followAddress()) pick(farm.flagged[0] ?? farm.weakest_first[0]);
  picker.addEventListener("change", () => openTurbine(picker.value));
  all("[data-step]").forEach((button) => button.addEventListener("click", () =>
    openTurbine((Number(picker.value) + Number(button.dataset.step) + picker.length) % picker.length)));
  addEventListener("hashchange", followAddress);
  document.addEventListener("click", (event) => {
    if (event.target.closest("a")?.hash === location.hash) followAddress();
  });
}
all(".choices input").forEach((input) => input.addEventListener("change", () => drawCharts("#farm")));
all("#ranking thead th").forEach((heading) => {
  heading.tabIndex = 0;
  heading.addEventListener("click", () => sortRanking(heading));
  heading.addEventListener("keydown", (event) => event.key === "Enter" && sortRanking(heading));
});
document.addEventListener("toggle", ({ target }) => {
  showEvidence(target);
  if (target.open && target.id) drawCharts(`#${target.id}`);
}, true);
let resizing;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(fitCharts, 150);
});
addEventListener("beforeprint", () => setPaper(true));
addEventListener("afterprint", () => setPaper(false));
