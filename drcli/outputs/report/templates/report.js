// The table of places: opening, sorting and filtering; and the links to it from the chart and the map.
const answers = document.getElementById("answers");
const [filter, count, all, pointed] = ["filter", "count", "all", "pointed"].map((id) => document.getElementById(id));
const plain = (text) => text.normalize("NFKD").replace(/\p{Diacritic}/gu, "").toLowerCase();
const places = Array.from(answers.tBodies[0].rows, (element, number) => {
  const cells = Array.from(element.cells, (cell) => cell.textContent.trim());
  return { element, number, cells, text: plain(cells.join(" ")), button: element.querySelector("button"), panel: null };
});
const rows = [...places];
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
let most = 100;

function show() {
  const wanted = plain(filter.value).split(/\s+/).filter(Boolean);
  let [matching, shown] = [0, 0];
  for (const row of rows) {
    row.element.hidden = !wanted.every((word) => row.text.includes(word));
    if (row.panel) row.panel.hidden = row.element.hidden;
    matching += !row.element.hidden;
    const later = matching > most && !row.panel;
    row.element.classList.toggle("later", later);
    shown += !row.element.hidden && !later;
  }
  count.textContent = words.shown.replace("{shown}", whole(shown)).replace("{total}", whole(rows.length));
  all.hidden = shown === matching;
  filter.closest("p").classList.toggle("screen", !wanted.length);
}

function toggle(row, open = !row.panel) {
  if (open === Boolean(row.panel)) return;
  row.panel?.remove();
  row.panel = open ? html("tr", { class: "panel" }, html("td", { colspan: 6 }, evidenceOf(row.number))) : null;
  if (open) row.element.after(row.panel);
  row.button.setAttribute("aria-expanded", open);
}

function visit(address) {
  const row = places[/#place-(\d+)$/.exec(address)?.[1]];
  if (!row) return;
  filter.value = "";
  toggle(row, true);
  show();
  row.element.scrollIntoView();
  row.button.focus({ preventScroll: true });
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  rows.sort((one, two) => {
    const [a, b] = [one, two].map((row) => row.cells[heading.cellIndex]);
    return a && b ? sign * collator.compare(a, b) : !a - !b; // blanks go last
  });
  const body = document.createElement("tbody");
  answers.tBodies[0].replaceChildren();
  for (const row of rows) body.append(row.element, ...(row.panel ? [row.panel] : []));
  answers.tBodies[0].replaceWith(body);
  show();
}

// A chart or a map is one stop for the Tab key, and the arrow keys move within it.
function rove(group) {
  const links = [...group.querySelectorAll("a")];
  links.forEach((link, n) => {
    link.setAttribute("tabindex", n ? -1 : 0);
    link.addEventListener("click", (event) => {
      event.preventDefault();
      if (location.hash === link.getAttribute("href")) visit(location.hash);
      else location.hash = link.getAttribute("href");
    });
    link.addEventListener("keydown", (event) => {
      const next = links[{ ArrowDown: n + 1, ArrowRight: n + 1, ArrowUp: n - 1, ArrowLeft: n - 1, Home: 0, End: links.length - 1 }[event.key]];
      if (!next) return;
      event.preventDefault();
      link.setAttribute("tabindex", -1);
      next.setAttribute("tabindex", 0);
      next.focus();
    });
    for (const name of group.closest("#map") ? ["focus", "mouseenter"] : []) {
      link.addEventListener(name, () => (pointed.textContent = link.getAttribute("aria-label")));
    }
  });
}

for (const heading of answers.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
for (const row of places) row.button.addEventListener("click", () => toggle(row));
document.querySelectorAll(".roving").forEach(rove);
window.addEventListener("hashchange", () => visit(location.hash));
filter.addEventListener("input", show);
all.addEventListener("click", () => {
  most = Infinity;
  show();
});
filter.closest("p").hidden = places.length < 10;
if (places.length === 1) toggle(places[0]);
show();
visit(location.hash);
