// What opens under a place's row.
const periodOf = (series) => series.dates.map(Math.floor).join("-");
const noteList = (numbers) => html("ul", {}, numbers.map((n) => html("li", {}, data.notes[n][0])));

// The worst caution, and all the notes on request.
function notesCell(numbers, skipped) {
  if (!numbers.length) return "";
  const [text, cautions] = data.notes[numbers[0]];
  if (numbers.length === 1) return text;
  const first = cautions || skipped ? `${text} +${numbers.length - 1}` : words.allNotes;
  return html("details", {}, html("summary", {}, first), noteList(numbers.slice(cautions || skipped ? 1 : 0)));
}

function table(caption, headings, numeric, rows) {
  const look = (n) => (n >= numeric[0] && n <= numeric[1] ? { class: "n" } : {});
  const head = html("tr", {}, headings.map((text, n) => html("th", { scope: "col", ...look(n) }, text)));
  const body = rows.map((row) => html("tr", {}, row.map((cell, n) => html("td", look(n), cell))));
  const made = html("table", { "aria-label": caption }, html("thead", {}, head), html("tbody", {}, body));
  return rows.length ? [html("h3", {}, caption), html("div", { class: "scroll", tabindex: 0 }, made)] : null;
}

function byAge(place) {
  const drawn = place.series.filter((series) => series.people).sort((a, b) => b.dates[1] - a.dates[1]);
  if (!drawn.length) return null;
  const options = drawn.map((series) => html("option", {}, `${periodOf(series)}, ${words[series.sex]}`));
  const choice = html("select", { "aria-label": words.byAge }, options);
  const charts = html("div", { class: "charts" });
  const draw = () => {
    const series = drawn[choice.selectedIndex];
    const sexes = drawn.filter((other) => periodOf(other) === periodOf(series));
    charts.replaceChildren(growthBalance(series), generations(series), pyramid(sexes));
  };
  choice.addEventListener("change", draw);
  draw();
  return [html("h3", {}, words.byAge, " ", choice), charts];
}

function evidenceOf(number) {
  const place = data.places[number];
  if (!place) return [html("p", {}, words.beyond)];
  const times = ["m", "f", "b"].map((sex) => overTime(place, sex)).filter(Boolean);
  const periods = [...place.series].sort((a, b) => b.dates[1] - a.dates[1]).map((series) => [
    periodOf(series),
    words[series.sex],
    html("b", {}, series.shown[0]),
    series.shown[1],
    ...series.others,
    notesCell(series.notes, series.figure[0] === null),
  ]);
  const years = place.sources.map((source) => {
    const [year] = source.years.at(-1);
    const name = html("bdi", {}, source.source);
    return [name, words[source.sex], String(year), html("b", {}, source.shown[0]), source.shown[1], source.meets, notesCell(source.notes)];
  });
  const single = place.single.map((row) => [...row.slice(0, -1), notesCell(row.at(-1))]);
  const figures = ["%", words.interval];
  return [
    place.cautions.length > 0 && [html("h3", {}, words.cautions), noteList(place.cautions)],
    times.length > 0 && [
      html("h3", {}, words.time),
      html("p", { class: "small" }, words.timeHelp),
      html("div", { class: "charts" }, times),
    ],
    table(words.history, [words.period, words.sex, ...figures, ...data.methods, words.notes], [2, 3 + data.methods.length], periods),
    periods.length > 0 && html("p", { class: "small" }, words.historyHelp),
    table(words.undercounted, [words.undercount, ...figures, words.verdict], [0, 2], place.undercounted),
    table(words.latestYear, [words.source, words.sex, words.year, ...figures, words.meets_target, words.notes], [3, 4], years),
    table(words.single, [words.year, words.sex, words.method, "%", words.notes], [3, 3], single),
    byAge(place),
  ];
}
