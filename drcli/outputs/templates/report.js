"use strict";
const table = document.getElementById("answers");
const [filter, count, all] = ["filter", "count", "all"].map((id) => document.getElementById(id));
const plain = (text) => text.normalize("NFKD").replace(/\p{Diacritic}/gu, "").toLowerCase();
const rows = Array.from(table.tBodies[0].rows, (element) => {
  const cells = Array.from(element.cells, (cell) => cell.textContent);
  return { element, cells, text: plain(cells.join(" ")) };
});
const collator = new Intl.Collator("en", { numeric: true });
let most = 300;

function show() {
  const words = plain(filter.value).split(/\s+/).filter(Boolean);
  // "male" is also a part of "female".
  const has = (row, word) => (word === "male" ? /(^|\W)male\b/.test(row.text) : row.text.includes(word));
  let found = 0;
  for (const row of rows) {
    row.element.hidden = !words.every((word) => has(row, word));
    found += !row.element.hidden;
    row.element.classList.toggle("later", found > most);
  }
  const first = found > most ? `; the first ${most} are shown` : "";
  count.textContent = `${found.toLocaleString("en")} of ${rows.length.toLocaleString("en")} rows${first}`;
  all.hidden = found <= most;
  filter.closest("p").classList.toggle("filtered", words.length > 0);
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = heading.classList.contains("n") ? (a, b) => parseFloat(a) - parseFloat(b) : collator.compare;
  rows.sort((one, two) => {
    const [a, b] = [one, two].map((row) => row.cells[heading.cellIndex]);
    return a && b ? sign * compare(a, b) : !a - !b; // blanks go last
  });
  const body = document.createElement("tbody");
  table.tBodies[0].replaceChildren();
  for (const row of rows) body.append(row.element);
  table.tBodies[0].replaceWith(body);
  show();
}

for (const heading of table.tHead.rows[0].cells) heading.addEventListener("click", () => sortBy(heading));
filter.addEventListener("input", show);
all.addEventListener("click", () => {
  most = Infinity;
  show();
});
filter.closest("p").hidden = false;
show();
