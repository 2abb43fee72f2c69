"use strict";
const [chart, sheet, tip, find, found] = ["chart", "sheet", "tip", "find", "found"].map((id) =>
  document.getElementById(id),
);
const axis = document.querySelector("#axis .track");
const start = Number(chart.dataset.start);
const length = Number(chart.dataset.end) - start;
const WIDEST_TRACK = 4e6; // browsers lay out nothing much wider
const unit = Number(chart.dataset.unit);
const clock = chart.dataset.clock && JSON.parse(chart.dataset.clock);
const [MINUTE, HOUR, DAY, WEEK] = [1, 60, 1440, 10080].map((minutes) => minutes * 60000);
const DATE_GAPS = [
  ...[1, 5, 15, 30].flatMap((count) => [count * 1000, count * MINUTE]),
  ...[1, 2, 4, 6, 12, 24, 48].map((count) => count * HOUR),
].sort((a, b) => a - b);
const A_MONDAY = Date.UTC(1970, 0, 5);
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

function* numberTicks(first, last) {
  const step = tickStep();
  for (let time = Math.ceil(first / step) * step; time <= last; time += step) yield [time, time];
}

// Dates are worked out as if the wall clock were UTC, so the viewer's own time zone plays no part.
function* dateTicks(first, last) {
  const rough = Math.max(unit, (125 * unit * length) / (viewWidth() * zoom));
  const gap = DATE_GAPS.find((each) => each >= rough) ?? Math.ceil(rough / WEEK) * WEEK;
  for (const [at, [since, wall]] of clock.entries()) {
    const wallAt = (time) => wall + (time - since) * unit;
    const until = Math.min(wallAt(last), wallAt(clock[at + 1]?.[0] ?? Infinity) - 1);
    const from = Math.ceil((wallAt(Math.max(first, since)) - A_MONDAY) / gap) * gap + A_MONDAY;
    for (let moment = from; moment <= until; moment += gap) {
      const [weekday, day, month, year, time] = new Date(moment).toUTCString().split(/,? /);
      const detail = gap >= DAY ? year : gap >= MINUTE ? time.slice(0, 5) : time;
      yield [since + (moment - wall) / unit, `${weekday} ${Number(day)} ${month} ${detail}`];
    }
  }
}

function drawAxis() {
  const pixels = (viewWidth() * zoom) / length;
  const first = start + chart.scrollLeft / pixels;
  const [labels, places] = [[], []];
  for (const [time, text] of (clock ? dateTicks : numberTicks)(first, first + viewWidth() / pixels)) {
    const label = document.createElement("span");
    label.textContent = text;
    label.style.left = `${(time - start) * pixels}px`;
    labels.push(label);
    places.push((time - start) * pixels);
  }
  axis.replaceChildren(...labels);
  if (places.length < 2) return;
  sheet.style.setProperty("--tick", `${places[1] - places[0]}px`);
  sheet.style.setProperty("--first-tick", `${places[0]}px`);
}

// The time that lies `anchor` pixels into the view stays there.
function zoomTo(wanted, anchor = viewWidth() / 2) {
  const share = (chart.scrollLeft + anchor) / zoom;
  zoom = Math.max(1, Math.min(wanted, Math.min(WIDEST_TRACK, length * 300) / viewWidth()));
  sheet.style.width = `${names + viewWidth() * zoom}px`;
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
