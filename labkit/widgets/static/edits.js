// The few edits that the page can make to the content of a work file by itself. It uses them only for commands that the
// kernel has not answered, and a test holds them to the kernel's. An edit that cannot be made throws before it changes
// anything. `frame` says what the work cannot: a blank table's `columns`, the names of its `series`, and the `example`.

function refuseEdit(message) {
  throw Object.assign(new Error(message), { refusal: true });
}

function shownTest(work, frame) {
  return work.showing_example ? (work.example ??= structuredClone(frame.example)) : work.own;
}

function blankSheet(columns) {
  return { source: "", simulated: false, remarks: [], rig: {}, columns: structuredClone(columns), rows: [], excluded: [], scatter: {} };
}

function shownSheet(work, table, frame) {
  return (shownTest(work, frame).tables[table] ??= blankSheet(frame.columns));
}

function seriesColumns(sheet, names) {
  return sheet.columns.flatMap(({ quantity }, index) => (names.includes(quantity) ? [index] : []));
}

/** Each row's series as it was typed, there or above it. */
function seriesOfRows(sheet, columns) {
  let key = columns.map(() => "");
  return sheet.rows.map((cells) => (key = columns.map((column, place) => cells[column].trim() || key[place])));
}

function asNumber(text) {
  return /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : NaN;
}

/** Each row's series as JSON, with 50 and 50,0 alike. */
function seriesIdentities(sheet, columns) {
  const same = (text) => (Number.isNaN(asNumber(text)) ? text || "-" : String(Number(asNumber(text).toPrecision(10))));
  return seriesOfRows(sheet, columns).map((key) => JSON.stringify(key.map(same)));
}

/** The cells of a pasted block, or null for one that may have headings, quotes or other separators. */
function plainBlock(text) {
  const block = text.replace(/\r\n?/g, "\n").replace(/\n$/, "").split("\n").map((line) => line.split("\t").map((cell) => cell.trim()));
  const isPlain = (cells) => cells.some((cell) => !Number.isNaN(asNumber(cell))) && !cells.some((cell) => /^['=]|"/.test(cell));
  const mayBeHeadings = block[0].filter((cell) => cell && Number.isNaN(asNumber(cell))).length > 1;
  return block.every(isPlain) && !mayBeHeadings ? block : null;
}

/** Follow a change in the numbers of a table's rows, which count from 1. A row that is gone gets 0. */
function renumberRows(work, sheet, table, frame, moved) {
  sheet.excluded = sheet.excluded.map(moved).filter(Boolean);
  const scatter = Object.entries(sheet.scatter).map(([number, sizes]) => [moved(Number(number)), sizes]);
  sheet.scatter = Object.fromEntries(scatter.filter(([number]) => number));
  if (sheet.provenance) renumberProvenance(sheet, moved);
  if (!sheet.rows.length) shownTest(work, frame).tables[table] = blankSheet(sheet.columns);
}

/** While any row has a provenance, whoever opens the file works out the table's origins and stamp from those. */
function renumberProvenance(sheet, moved) {
  const kept = Object.entries(sheet.provenance)
    .map(([number, provenance]) => [moved(Number(number)), provenance])
    .filter(([number]) => sheet.rows[number - 1]?.some((cell) => cell.trim()));
  sheet.provenance = Object.fromEntries(kept);
  if (kept.length) return;
  Object.assign(sheet, { source: "", simulated: false, rig: {} });
  delete sheet.origins;
  delete sheet.provenance;
}

function checkHeight(height) {
  if (height > LIMITS.rows) refuseEdit(say("A table holds at most {limit} rows.", { limit: LIMITS.rows }));
}

/** Write [row, column, text] triples. New rows join the series of the row `like`. */
function writeCells(work, { table, like }, frame, cells) {
  const sheet = shownSheet(work, table, frame);
  const { rows, columns } = sheet;
  if (cells.some(([, column]) => column >= columns.length)) {
    refuseEdit(say("The block is wider than the table from that cell on. Paste it further left, or with its headings."));
  }
  if (cells.some(([, , text]) => [...text].length > LIMITS.cell)) refuseEdit(say("A cell holds at most {limit} characters.", { limit: LIMITS.cell }));
  const fresh = new Set(cells.filter(([row, , text]) => text && row >= rows.length).map(([row]) => row));
  const height = [...fresh].reduce((most, row) => Math.max(most, row + 1), 0);
  checkHeight(height);
  const named = fresh.size && rows[like] ? seriesColumns(sheet, frame.series) : [];
  const series = named.length ? seriesOfRows(sheet, named)[like] : [];
  while (rows.length < height) rows.push(columns.map(() => ""));
  for (const row of fresh) named.forEach((column, place) => (rows[row][column] = series[place]));
  for (const [row, column, text] of cells) {
    if (row >= rows.length || (!text && fresh.has(row))) continue;
    rows[row][column] = text;
    delete sheet.scatter[row + 1]?.[columns[column].quantity];
  }
  while (rows.at(-1)?.every((cell) => !cell.trim())) rows.pop();
  renumberRows(work, sheet, table, frame, (number) => (number <= rows.length ? number : 0));
}

const EDITS = {
  cell(work, details, frame) {
    const { table, row, column, text } = details;
    const sheet = shownSheet(work, table, frame);
    const [named, cells] = [seriesColumns(sheet, frame.series), sheet.rows[row]];
    const isRead = (cell, place) => cell.trim() && !named.includes(place);
    const keys = text.trim() && named.includes(column) && cells?.[column].trim() && cells.some(isRead) ? seriesIdentities(sheet, named) : [];
    const others = keys.indexOf(keys[row]) === row ? keys.flatMap((key, at) => (key === keys[row] && sheet.rows[at][column].trim() ? [at] : [])) : [];
    writeCells(work, details, frame, [row, ...others].map((at) => [at, column, text]));
  },

  paste(work, details, frame) {
    const { table, row, column, text, like } = details;
    const [sheet, block] = [shownSheet(work, table, frame), plainBlock(text)];
    const keys = seriesIdentities(sheet, seriesColumns(sheet, frame.series));
    const rows = keys.flatMap((key, at) => (at >= row && key === (keys[like] ?? key) ? [at] : []));
    const rowOf = (line) => rows[line] ?? Math.max(keys.length, row) + line - rows.length;
    const cells = block.flatMap((line, at) => line.map((cell, offset) => [rowOf(at), column + offset, cell]));
    writeCells(work, details, frame, cells.filter(([, place, cell]) => cell || place < sheet.columns.length));
  },

  insert(work, { table, row }, frame) {
    const sheet = shownSheet(work, table, frame);
    if (row >= sheet.rows.length) return;
    checkHeight(sheet.rows.length + 1);
    const named = seriesColumns(sheet, frame.series);
    sheet.rows.splice(row, 0, sheet.rows[row].map((cell, column) => (named.includes(column) ? cell : "")));
    renumberRows(work, sheet, table, frame, (number) => (number > row ? number + 1 : number));
  },

  delete(work, { table, row }, frame) {
    const sheet = shownSheet(work, table, frame);
    if (row >= sheet.rows.length) return;
    const [[gone], next] = [sheet.rows.splice(row, 1), sheet.rows[row]];
    for (const column of seriesColumns(sheet, frame.series)) if (next && !next[column].trim()) next[column] = gone[column];
    renumberRows(work, sheet, table, frame, (number) => (number === row + 1 ? 0 : number > row ? number - 1 : number));
  },

  exclude(work, { table, row, excluded }, frame) {
    const sheet = shownSheet(work, table, frame);
    sheet.excluded = sheet.excluded.filter((number) => number !== row + 1);
    if (excluded && row < sheet.rows.length) sheet.excluded.push(row + 1);
  },

  /** Only another unit for the same quantity. */
  column(work, { table, index, unit }, frame) {
    shownSheet(work, table, frame).columns[index].unit = unit;
  },

  /** The page cannot tell a valid value from another, so it is kept apart until a kernel opens the file. */
  setting(work, { key, text }, frame) {
    (shownTest(work, frame).unchecked ??= {})[key] = text;
  },

  whose_rig(work, { own }) {
    if (!work.showing_example) work.own.settings.based_on = own ? "" : "example";
  },

  /** `started` is the student's own test with what comes along from the example, if that is known. */
  own(work, _, { started }) {
    if (work.showing_example && started) work.own = structuredClone(started);
    work.showing_example = false;
  },

  names(work, { text }) {
    work.names = [...text].slice(0, LIMITS.cell).join("");
  },

  answer(work, { text }, { key, title }) {
    if ([...text].length > LIMITS.answer) {
      refuseEdit(say("An answer holds at most {limit} characters, so this was not saved.", { limit: LIMITS.answer }));
    }
    if (text) work.answers[key] = { title, text };
    else delete work.answers[key];
  },

  attempt(work, { key, text }, { row, anchor }) {
    const tries = work.attempts[key]?.tries ?? 0;
    work.attempts[key] = { text: [...text].slice(0, LIMITS.cell).join(""), row, tries, ...(anchor && { anchor }) };
  },
};
