"use strict";
const [chart, sheet, tip, find, found] = ["chart", "sheet", "tip", "find", "found"].map((id) =>
  document.getElementById(id),
);
const axis = document.querySelector("#axis .track");
const start = Number(chart.dataset.start);
const length = Number(chart.dataset.end) - start;
const WIDEST_TRACK = 4e6; // browsers lay out nothing much wider
let zoom = 1;

let names = 60;
for (const name of document.querySelectorAll(".name span")) {
  const scale = name.nextElementSibling ? name.parentElement.lastElementChild.offsetWidth : 0;
  names = Math.min(260, Math.max(names, name.scrollWidth + 20, scale + 12));
}
sheet.style.setProperty("--names", `${names}px`);

const viewWidth = () => chart.clientWidth - names;

function tickStep() {
  const labelWidth = 45 + 7 * String(Math.round(start + length)).length;
  const rough = Math.max(1, (labelWidth * length) / (viewWidth() * zoom));
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= rough);
}

function drawAxis() {
  const step = tickStep();
  const pixels = (viewWidth() * zoom) / length;
  const first = Math.ceil((start + chart.scrollLeft / pixels) / step) * step;
  const last = start + (chart.scrollLeft + viewWidth()) / pixels;
  const labels = [];
  for (let time = first; time <= last; time += step) {
    const label = document.createElement("span");
    label.textContent = time;
    label.style.left = `${(time - start) * pixels}px`;
    labels.push(label);
  }
  axis.replaceChildren(...labels);
}

// The time that lies `anchor` pixels into the view stays there.
function zoomTo(wanted, anchor = viewWidth() / 2) {
  const share = (chart.scrollLeft + anchor) / zoom;
  zoom = Math.max(1, Math.min(wanted, Math.min(WIDEST_TRACK, length * 300) / viewWidth()));
  const step = tickStep();
  const pixels = (viewWidth() * zoom) / length;
  sheet.style.width = `${names + viewWidth() * zoom}px`;
  sheet.style.setProperty("--tick", `${step * pixels}px`);
  sheet.style.setProperty("--first-tick", `${(Math.ceil(start / step) * step - start) * pixels}px`);
  chart.scrollLeft = share * zoom - anchor;
  drawAxis();
}

const anchorOf = (event) => Math.max(0, event.clientX - chart.getBoundingClientRect().left - names);

function showTip(event) {
  // A calendar lies over the tasks, and the task under it comes first.
  const under = document.elementsFromPoint(event.clientX, event.clientY).filter((each) => each.dataset.tip);
  const name = under.find((each) => each.matches(".name"));
  const shown = name ? [name] : under.sort((a, b) => b.matches(".bar") - a.matches(".bar")).slice(0, 3);
  tip.hidden = !shown.length;
  tip.textContent = shown.map((each) => each.dataset.tip).join("\n\n");
  const below = event.clientY + 16 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 8))}px`;
  tip.style.top = `${below ? event.clientY + 16 : event.clientY - tip.offsetHeight - 8}px`;
}

chart.addEventListener("mousemove", (event) => {
  if (event.buttons === 1) chart.scrollBy(-event.movementX, -event.movementY);
  else showTip(event);
});
chart.addEventListener("mouseleave", () => (tip.hidden = true));
chart.addEventListener("scroll", () => {
  tip.hidden = true;
  drawAxis();
});
chart.addEventListener("dblclick", (event) => zoomTo(zoom * 2, anchorOf(event)));
chart.addEventListener(
  "wheel",
  (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomTo(zoom * Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 125), anchorOf(event));
  },
  { passive: false },
);
document.getElementById("zoom-in").addEventListener("click", () => zoomTo(zoom * 2));
document.getElementById("zoom-out").addEventListener("click", () => zoomTo(zoom / 2));
document.getElementById("fit").addEventListener("click", () => zoomTo(1));
find.addEventListener("input", () => {
  const wanted = find.value.toLowerCase();
  for (const bar of document.querySelectorAll(".bar")) {
    const [label, , ...notes] = bar.dataset.tip.toLowerCase().split("\n");
    bar.classList.toggle("faded", ![label, ...notes].some((line) => line.includes(wanted)));
  }
  const matches = document.querySelectorAll(".bar:not(.faded)");
  found.textContent = wanted && `${matches.length} found`;
  if (wanted) matches[0]?.scrollIntoView({ block: "center", inline: "center" });
});
addEventListener("resize", () => zoomTo(zoom, 0));
zoomTo(1);
