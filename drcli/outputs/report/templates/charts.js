// Small SVG charts. All text goes in as text nodes, never as markup.
const data = JSON.parse(document.getElementById("evidence").textContent);
const words = data.words;
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [340, 240, 46, 14, 10, 38];

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat(Infinity).filter((child) => child || child === ""));
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const decimal = (value) => String(value).replace(".", data.marks[0]);
const whole = (value) => (value === null ? "" : String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, data.marks[1]));

// Round ticks that span the values.
function ticks(values, least = 0) {
  const known = values.filter(Number.isFinite);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const rough = Math.max((high - low) / 6, least, 1e-6);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough);
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length }, (_, n) => +((first + n) * step).toPrecision(6));
}

// Axes, and the functions that draw on them. What lies beyond them is cut off.
function plot(label, xs, ys, xTitle, yTitle, xText = decimal) {
  const [width, height] = [WIDTH - LEFT - RIGHT, HEIGHT - TOP - BOTTOM];
  const x = (value) => (width * (value - xs[0])) / (xs.at(-1) - xs[0]);
  const y = (value) => height - (height * (value - ys[0])) / (ys.at(-1) - ys[0]);
  const area = svg("svg", { x: LEFT - 4, y: TOP - 4, width: width + 8, height: height + 8, viewBox: `-4 -4 ${width + 8} ${height + 8}` });
  const root = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
    ys.map((tick) => svg("path", { d: `M${LEFT} ${TOP + y(tick)}h${width}`, stroke: "#e2e2e2" })),
    ys.map((tick) => svg("text", { x: LEFT - 6, y: TOP + y(tick) + 4, "text-anchor": "end" }, decimal(tick))),
    xs.map((tick) => svg("text", { x: LEFT + x(tick), y: TOP + height + 16, "text-anchor": "middle" }, xText(tick))),
    svg("text", { x: LEFT + width / 2, y: HEIGHT - 5, "text-anchor": "middle" }, xTitle),
    svg("text", { transform: `translate(12 ${TOP + height / 2})rotate(-90)`, "text-anchor": "middle" }, yTitle),
    area,
  );
  const known = (points) => points.filter((point) => point[0] !== null && point[1] !== null);
  const path = (points) => known(points).map(([a, b], n) => `${n ? "L" : "M"}${x(a)} ${y(b)}`).join("");
  return {
    root,
    line: (points, stroke, more = {}) =>
      area.append(svg("path", { d: path(points), stroke, fill: "none", "stroke-width": 1.5, ...more })),
    band: (points, colour, opacity) => area.append(svg("path", { d: path(points), fill: colour, opacity })),
    dot(a, b, colour, filled, title) {
      if (a === null || b === null) return;
      const look = { r: 3, stroke: colour, fill: filled ? colour : "#fff" };
      area.append(svg("circle", { cx: x(a), cy: y(b), ...look }, svg("title", {}, title)));
    },
  };
}

function legend(entries) {
  const entry = ([text, colour, kind = ""]) =>
    html("span", {}, html("i", { class: `stroke ${kind}`, style: `color:${colour}` }), " ", html("bdi", {}, text));
  return html("p", { class: "key" }, entries.map((key) => [entry(key), " "]));
}

const figure = (title, ...parts) => html("figure", {}, html("figcaption", {}, title), parts);
const DASHED = { "stroke-dasharray": "5 3", "stroke-width": 1 };
const capped = (values) => values.filter(Number.isFinite).map((value) => Math.max(Math.min(value, 200), 0));

function overTime(place, sex) {
  const periods = place.series.filter((series) => series.sex === sex && series.figure[0] !== null);
  const sources = place.sources.filter((source) => source.sex === sex);
  if (!periods.length && !sources.length) return null;
  // One scale and one set of colours serve all the sexes.
  const names = [...new Set(place.sources.map((source) => source.source))];
  const years = place.sources.flatMap((source) => source.years.map((row) => (source.source === names[0] ? row : row.slice(0, 2))));
  const xs = ticks([...place.series.flatMap((series) => series.dates), ...years.map((row) => row[0])], 1);
  const ys = ticks(capped([data.target, 100, ...place.series.flatMap((series) => series.figure), ...years.flatMap((row) => row.slice(1, 4))]));
  const chart = plot(`${words.time}, ${words[sex]}`, xs, ys, words.year, words.completeness, String);
  const keys = periods.length ? [[words.recommended, "#111", "thick"]] : [];
  for (const { dates: [from, to], figure: [value, low, high] } of periods) {
    chart.band([[from, low], [to, low], [to, high], [from, high]], "#111", 0.12);
    chart.line([[from, value], [to, value]], "#111", { "stroke-width": 3 });
  }
  const lastCensus = Math.max(...periods.map((series) => series.dates[1]));
  for (const source of sources) {
    const colour = COLOURS[names.indexOf(source.source) % COLOURS.length];
    const later = source.source === names[0] ? source.years.filter((row) => row[0] >= Math.floor(lastCensus)) : [];
    chart.band([...later.map((row) => [row[0], row[2]]), ...later.map((row) => [row[0], row[3]]).reverse()], colour, 0.15);
    source.years.forEach((row, n) => {
      const [before, after] = [source.years[n - 1], source.years[n + 1]];
      if (before?.[0] === row[0] - 1) chart.line([before, row], colour);
      else if (after?.[0] !== row[0] + 1) chart.dot(row[0], row[1], colour, true, `${row[0]}: ${row[4]}%`);
    });
    keys.push([source.source, colour]);
  }
  chart.line([[xs[0], data.target], [xs.at(-1), data.target]], "#111", DASHED);
  return figure(words[sex], chart.root, legend([...keys, [words.target, "#111", "broken"]]));
}

function growthBalance(series) {
  if (!series.ggb) return figure(words.ggb, html("p", { class: "small" }, words.none));
  const [first, last] = series.ggb;
  const [x, y, fitted] = series.ggb.slice(2).map((values) => values.slice(0, last / 5 + 3));
  const xs = ticks([0, ...x]);
  const chart = plot(words.ggb, xs, ticks([0, ...y.slice(1), ...x]), words.ggbX, words.ggbY);
  chart.line([[0, 0], [xs.at(-1), xs.at(-1)]], "#111", DASHED);
  chart.line(x.map((value, n) => [value, fitted[n]]), COLOURS[1]);
  x.forEach((value, n) => n && chart.dot(value, y[n], COLOURS[0], 5 * n >= first && 5 * n <= last, `${5 * n}+`));
  const keys = [[words.fitted, COLOURS[1]], [words.whole, "#111", "broken"], [words.unused, COLOURS[0], "ring"]];
  return figure(words.ggb, chart.root, legend(keys), html("p", { class: "small" }, words.ggbHelp));
}

function generations(series) {
  const lines = [["SEG", series.seg, COLOURS[0]], ["GGB-SEG", series.ggbseg, COLOURS[2]]].filter((line) => line[1]);
  if (!lines.length) return figure(words.seg, html("p", { class: "small" }, words.none));
  const ys = ticks(capped([90, 105, ...lines.flatMap((line) => line[1][2].slice(1))]));
  const chart = plot(words.seg, ticks([0, 5 * lines[0][1][2].length - 5]), ys, words.age, words.completeness);
  for (const [, [first, last, ratios], colour] of lines) {
    const points = ratios.map((ratio, n) => [5 * n, ratio]).slice(1);
    chart.line(points, colour);
    for (const [age, ratio] of points) chart.dot(age, ratio, colour, age >= first && age <= last, `${age}: ${whole(ratio)}%`);
  }
  const keys = [...lines.map(([name, , colour]) => [name, colour]), [words.unused, "#666", "ring"]];
  return figure(words.seg, chart.root, legend(keys), html("p", { class: "small" }, words.segHelp));
}

// Men to the left and women to the right; a table of both sexes has one side.
function pyramid(all) {
  const bySex = all.filter((series) => series.sex !== "b");
  const sides = bySex.length ? bySex : all;
  const totals = [0, 1].map((n) => sides.flatMap((series) => series.people[n]).reduce((sum, count) => sum + count, 0));
  const shares = (series, n) => series.people[n].map((count) => ((series.sex === "m" ? -100 : 100) * count) / (totals[n] || 1));
  const every = sides.flatMap((series) => [...shares(series, 0), ...shares(series, 1)]);
  const xs = ticks([0, ...every, ...(sides.length > 1 ? every.map((share) => -share) : [])]);
  const top = 5 * Math.max(...sides.map((series) => series.people[0].length));
  const title = ["m", "f", "b"].filter((sex) => sides.some((series) => series.sex === sex)).map((sex) => words[sex]).join("  |  ");
  const chart = plot(words.pyramid, xs, ticks([0, top]), title, words.age, (tick) => decimal(Math.abs(tick)));
  for (const series of sides) {
    const outline = (n) => shares(series, n).flatMap((share, group) => [[share, 5 * group], [share, 5 * group + 5]]);
    chart.band([[0, 0], ...outline(0), [0, 5 * series.people[0].length]], COLOURS[5], 0.55);
    chart.line([...outline(1), [0, 5 * series.people[1].length]], "#111");
  }
  chart.line([[0, 0], [0, top]], "#fff");
  const [first, second] = sides[0].dates.map((date, n) => `${Math.floor(date)}: ${whole(totals[n])}`);
  const keys = legend([[first, COLOURS[5], "thick"], [second, "#111"]]);
  return figure(words.pyramid, chart.root, keys, html("p", { class: "small" }, words.pyramidHelp));
}
