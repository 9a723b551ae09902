"use strict";
const { files, roles, words } = JSON.parse(document.getElementById("data").textContent);
const OF_RECORDS = ["weight", "age_unit", "birth_date"];
const OF_TABLES = ["counts", "measure", "month", "mixed", "other"];
// A block is [first column, last column, first row, last row]. These are the places of its first column and row.
const COLUMNS = 0, ROWS = 2;

function add(parent, tag, text = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function inBlock(table, axis, position) {
  return Boolean(table.block) && table.block[axis] <= position && position <= table.block[axis + 1];
}

function rolesOf(table, axis) {
  return axis === ROWS ? table.layout.rows : table.layout.columns;
}

function keyOf(table, axis, position) {
  return axis === ROWS ? position : table.letters[position];
}

function roleAt(table, axis, position) {
  const role = rolesOf(table, axis)[keyOf(table, axis, position)];
  if (role) return role === "ignore" ? "" : role;
  return !table.layout.records && inBlock(table, axis, position) ? "counts" : "";
}

function setRole(table, axis, position, role) {
  const assigned = rolesOf(table, axis);
  delete assigned[keyOf(table, axis, position)];
  if (role === "counts") widenBlock(table, axis, position);
  else if (role || inBlock(table, axis, position)) assigned[keyOf(table, axis, position)] = role || "ignore";
}

// Columns that the block must cross to reach a new one stay unused. Rows that it crosses become counts.
function widenBlock(table, axis, position) {
  const firstLine = (table.rows[0]?.[0] ?? 0) + 1;
  table.block ??= axis === COLUMNS
    ? [position, position, firstLine, Infinity]
    : [1, table.letters.length - 1, position, Infinity];
  const first = Math.min(table.block[axis], position), last = Math.max(table.block[axis + 1], position);
  for (let column = first; axis === COLUMNS && column <= last; column++) {
    if (column !== position && !inBlock(table, axis, column)) table.layout.columns[table.letters[column]] ??= "ignore";
  }
  table.block.splice(axis, 2, first, last);
}

function layoutOf(table) {
  const layout = { ...table.layout };
  if (layout.records) {
    Object.assign(layout, { counts: "", rows: {}, header: layout.header ?? table.rows[0]?.[0] ?? 0 });
  } else if (table.block) {
    const [left, right, top, bottom] = table.block;
    layout.counts = `${table.letters[left]}${top}:${table.letters[right] ?? ""}${bottom < Infinity ? bottom : ""}`;
  }
  const saysNothing = value => value === "" || value === false || JSON.stringify(value) === "{}";
  return Object.fromEntries(Object.entries(layout).filter(([, value]) => !saysNothing(value)));
}

// JSON is valid YAML, and quotes every text.
function showConfig() {
  const lines = ["files:"];
  for (const file of files) {
    const entry = file.rolesChanged ? { ...file.entry, layout: file.tables.map(layoutOf) } : file.entry;
    const settings = Object.entries(entry).map(([name, value]) => `    ${name}: ${JSON.stringify(value)}`);
    lines.push(`  ${JSON.stringify(file.name)}:${settings.length ? "" : " {}"}`, ...settings);
  }
  const text = lines.join("\n") + "\n";
  document.getElementById("config").textContent = text;
  document.getElementById("download").href = "data:text/yaml;charset=utf-8," + encodeURIComponent(text);
}

function roleList(parent, label, current, leftOut, choose) {
  const list = add(parent, "select");
  list.setAttribute("aria-label", label);
  for (const [role, name] of Object.entries({ ...roles, [current]: roles[current] ?? current })) {
    if (role === current || !leftOut.includes(role)) add(list, "option", name).value = role;
  }
  list.value = current;
  list.addEventListener("change", () => choose(list.value));
  return list;
}

function drawTable(table, box, changed) {
  const leftOut = table.layout.records ? OF_TABLES : OF_RECORDS;
  box.replaceChildren();
  if (table.sheet) add(box, "h3", table.sheet);
  drawChoices(table, box, changed);
  const frame = add(box, "div");
  frame.className = "sheet";
  const grid = add(frame, "table"), lists = [], cells = [];

  function paint() {
    for (const [list, axis, position] of lists) list.value = list.dataset.role = roleAt(table, axis, position);
    for (const [cell, line, column] of cells) {
      const ofRow = line ? roleAt(table, ROWS, line) : "counts", ofColumn = roleAt(table, COLUMNS, column);
      cell.dataset.role = ofRow === "counts" ? ofColumn : ofColumn === "counts" ? ofRow : "";
    }
  }

  function head(row, word, axis, position) {
    const name = keyOf(table, axis, position), cell = add(row, "th", name);
    if (axis === ROWS && table.layout.records) return;
    const list = roleList(cell, `${word} ${name}`, roleAt(table, axis, position), leftOut, role => {
      setRole(table, axis, position, role);
      paint();
      changed();
    });
    lists.push([list, axis, position]);
  }

  const heads = add(add(grid, "thead"), "tr"), body = add(grid, "tbody");
  add(heads, "th");
  table.letters.forEach((_, column) => head(heads, words.column, COLUMNS, column));
  table.rows.forEach(([line, texts], index) => {
    const row = add(body, "tr");
    if (index && line > table.rows[index - 1][0] + 1) row.className = "after-gap";
    head(row, words.row, ROWS, line);
    texts.forEach((text, column) => cells.push([add(row, "td", text), line, column]));
  });
  if (table.summaries.length) {
    const row = add(body, "tr");
    row.className = "summaries";
    add(row, "th");
    table.summaries.forEach((text, column) => cells.push([add(row, "td", text), 0, column]));
    add(box, "p", table.why_hidden.join(" "));
  }
  // A click on a cell leads to the list of its row if that is a header, and else to that of its column.
  for (const [cell, line, column] of cells) {
    cell.addEventListener("click", () => {
      const ofRow = line && !table.layout.records && roleAt(table, ROWS, line) !== "counts";
      const [axis, position] = ofRow ? [ROWS, line] : [COLUMNS, column];
      const [list] = lists.find(entry => entry[1] === axis && entry[2] === position);
      list.focus();
      list.showPicker?.();
    });
  }
  paint();
}

function drawChoices(table, box, changed) {
  if (table.summaries.length) {
    const tick = add(add(box, "label", words.records), "input");
    tick.type = "checkbox";
    tick.checked = Boolean(table.layout.records);
    tick.addEventListener("change", () => {
      table.layout.records = tick.checked;
      drawTable(table, box, changed);
      box.querySelector("input").focus();
      changed();
    });
  }
  for (const key of table.layout.records ? [] : table.sheet ? ["headings", "sheet_name"] : ["headings"]) {
    const current = [table.layout[key] ?? ""].flat()[0];
    roleList(add(box, "label", `${words[key]} `), words[key], current, ["counts", ...OF_RECORDS], role => {
      table.layout[key] = role;
      changed();
    });
  }
}

files.forEach((file, number) => {
  const section = document.getElementById(`file-${number}`);
  function changed() {
    section.querySelector(".changed").hidden = false;
    showConfig();
  }
  for (const field of section.querySelectorAll("[name]")) {
    field.value = file.entry[field.name] ?? "";
    field.addEventListener("input", () => {
      if (field.value) file.entry[field.name] = field.type === "number" ? Number(field.value) : field.value;
      else delete file.entry[field.name];
      changed();
    });
  }
  for (const table of file.tables.filter(table => table.rows.length || table.summaries.length)) {
    drawTable(table, add(section, "div"), () => {
      file.rolesChanged = true;
      changed();
    });
  }
});
showConfig();
