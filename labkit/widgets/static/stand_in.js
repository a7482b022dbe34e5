// The form without a kernel. Its view is put together from the work and from the tabs as the kernel last drew them.

const PAGE_ROWS = 100;
const NEW_SERIES = '[""]';

function createFormStandIn(model) {
  const line = lineOf(model);
  const { outbox } = line;
  /** The tables that the kernel has drawn, and where the student has gone since its last view. */
  let drawn = { grids: {} };
  let place = null;

  const side = (onExample) => line.spare?.[onExample ? "example" : "own"];

  function knownGrid(table, onExample) {
    const [seen, spare] = [drawn.onExample === onExample && drawn.grids[table], side(onExample)?.grids[table]];
    if (!seen || !spare) return seen || spare;
    if (seen.edition <= line.spare.edition && seen.rows.length <= spare.rows.length) return { ...spare, windows: seen.windows };
    const isAlike = JSON.stringify(seen.derived) === JSON.stringify(spare.derived);
    return seen.edition < line.spare.edition ? spare : { ...seen, rows: [...(isAlike ? spare.rows : []), ...seen.rows] };
  }

  /** A menu, a unit or a fixed reading may add or remove columns, which only the kernel can work out. */
  function isPlainSetting(key, view) {
    let isMenu = false;
    JSON.stringify([view.rig, view.options], (_, part) => {
      isMenu ||= part?.key === key && part.choices?.length > 0;
      return part;
    });
    return key === "based_on" || !(isMenu || key.startsWith("fixed."));
  }

  function plan(op, details, view) {
    const onExample = view.example !== false;
    const grid = details.table && knownGrid(details.table, onExample);
    const frame = { ...grid?.frame, example: side(true)?.test };
    // New rows join the one series that is on show.
    const like = view.grid?.windows.chosen ? view.grid.rows.at(-1)?.index : undefined;
    const editing = (name = op, given = { ...details, like }) => ({ edit: (work) => EDITS[name](work, given, frame) });
    const canEdit = !onExample || Boolean(frame.example);
    const unforeseen = { unforeseen: true };
    switch (op) {
      case "tab":
      case "window":
      case "pick":
        return { isLocal: true };
      case "rig_sheet":
        if (!details.shown) return { isLocal: true };
        return onExample ? unforeseen : editing("whose_rig", { own: true });
      case "whose_rig":
        return editing();
      case "own":
        frame.started = line.spare?.edition === outbox.newest.edition && side(false)?.test;
        return side(false) ? editing() : null;
      case "cell":
      case "insert":
      case "delete":
      case "exclude":
        return canEdit ? editing() : null;
      case "paste":
        return !onExample && plainBlock(details.text) ? editing() : unforeseen;
      case "column":
        return canEdit && details.name && grid?.columns[details.index]?.name === details.name ? editing() : null;
      case "setting":
        return canEdit && isPlainSetting(details.key, view) ? editing() : unforeseen;
      default:
        return ["undo", "redo", "clear", "example", "upload", "sheet", "borrow"].includes(op) ? unforeseen : null;
    }
  }

  function follow(op, { name, table, row, series, page, own, shown }) {
    if (op === "tab") place.tab = name;
    if (op === "window") place.windows[table] = { chosen: series, page };
    if (op === "own") place.windows = {};
    if (op === "pick") Object.assign(place, { tab: table, picked: { row, count: place.picked.count + 1 } });
    if (["pick", "cell", "paste"].includes(op)) place.windows[table] = { ...place.windows[table], row };
    if (op === "rig_sheet" || (op === "whose_rig" && own)) Object.assign(place, { tab: "rig", guided: shown ?? true });
  }

  function caughtUp(view) {
    const onExample = view.example !== false;
    if (drawn.onExample !== onExample) drawn = { onExample, grids: {} };
    if (view.grid) drawn.grids[view.tab] = { ...view.grid, edition: outbox.newest.edition };
    place = { tab: view.tab, windows: {}, picked: view.picked, guided: view.rig ? Boolean(view.rig.sheet) : place?.guided };
  }

  /** The rows on show, and the menus that choose them. */
  function windowOf(known, keys, hasSeries) {
    const wanted = { ...known.windows, ...place.windows[known.table] };
    let chosen = wanted.chosen && JSON.stringify(wanted.chosen);
    if (chosen && keys[wanted.row]) chosen = keys[wanted.row];
    if (chosen !== NEW_SERIES && !keys.includes(chosen)) chosen = null;
    const matching = keys.flatMap((key, row) => (!chosen || key === chosen ? [row] : []));
    const pageOf = (index) => Math.floor(Math.max(index, 0) / PAGE_ROWS);
    const page = keys[wanted.row] ? pageOf(matching.indexOf(wanted.row)) : Math.min(wanted.page, pageOf(matching.length - 1));
    place.windows[known.table] = { chosen: JSON.parse(chosen), page };
    const labels = new Map(known.windows.series.map(([key, label]) => [JSON.stringify(key), label]));
    const named = [...new Set(keys)].slice(0, 200).map((key) => [JSON.parse(key), labels.get(key) ?? JSON.parse(key).join(", ")]);
    const pages = Array.from({ length: pageOf(matching.length - 1) + 1 }, (_, index) =>
      say("Rows {first} to {last}", { first: index * PAGE_ROWS + 1, last: Math.min((index + 1) * PAGE_ROWS, matching.length) }),
    );
    const series = hasSeries && keys.length ? [[null, say("All series")], ...named, [[""], say("New series…")]] : [];
    const windows = { series, chosen: JSON.parse(chosen), pages: pages.length > 1 ? pages : [], page };
    return { rows: matching.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS), isLast: page === pages.length - 1, windows };
  }

  /** A row keeps its derived values and marks only while its cells are those that the kernel saw. */
  function gridOf(known, sheet) {
    const named = seriesColumns(sheet, known.frame.series);
    const carried = seriesOfRows(sheet, named);
    const { rows, isLast, windows } = windowOf(known, seriesIdentities(sheet, named), named.length > 0);
    const before = new Map(known.rows.map((row) => [row.index, row]));
    const isSame = (index) => JSON.stringify(before.get(index)?.cells) === JSON.stringify(sheet.rows[index]);
    const heading = ({ quantity, unit, heading: label }, index) => {
      const same = [known.columns[index], ...known.columns].find((column) => column && column.name === quantity);
      return same ? { ...same, unit } : { label: label ?? quantity, units: unit ? [[unit, unit]] : [], text: !quantity };
    };
    const excluded = new Set(sheet.excluded);
    // Only the kernel can tell what the point of a cell such as 1.450 means.
    const isDecimal = (cell, column) => sheet.columns[column].unit && /^-?(0\.\d+|\d+\.(\d\d?|\d{4,}))$/.test(cell);
    const shown = (cell, column) => (isDecimal(cell, column) ? localized(cell) : cell);
    const rowOf = (index) => ({
      ...(isSame(index) ? before.get(index) : { derived: [], errors: [], shown: sheet.rows[index].map(shown) }),
      index,
      cells: sheet.rows[index],
      excluded: excluded.has(index + 1),
      carried: Object.fromEntries(named.map((column, at) => [column, carried[index][at]])),
    });
    return {
      ...known,
      columns: sheet.columns.map(heading),
      rows: rows.map(rowOf),
      size: sheet.rows.length,
      grows: isLast && !(known.single && sheet.rows.length),
      marks: Object.fromEntries(Object.entries(known.marks).filter(([cell]) => isSame(parseInt(cell)))),
      windows,
    };
  }

  function withTypedValues(part, test, isOld) {
    const typed = { ...(isOld && test.settings), ...test.unchecked };
    const retyped = (_, line) => {
      if (!line?.choices || !Object.hasOwn(typed, line.key) || typed[line.key] === line.text) return line;
      return { ...line, text: typed[line.key], unconfirmed: false, source: line.key in (test.unchecked ?? {}) ? say("not checked yet") : "" };
    };
    return JSON.parse(JSON.stringify(part), retyped);
  }

  function show(kernels, work) {
    const onExample = work.showing_example;
    const isSameSide = onExample === (kernels.example !== false);
    const spare = side(onExample);
    const test = onExample ? (work.example ?? spare?.test) : work.own;
    if (!place || !test || !(isSameSide || spare)) return null;
    const isEdited = outbox.commands.some(({ edit, role }) => edit && role === "form");
    const isOld = line.spare?.edition !== outbox.newest.edition;
    const base = isSameSide ? kernels : { ...kernels, example: false, simulated: false, questions: [], twoWay: "", ...spare };
    const { tab, picked, guided } = place;
    const view = { ...base, tab, picked, grid: undefined, isAhead: isEdited, outOfDate: isEdited || (isOld && tab !== "findings") };
    view.asksForRig &&= !("based_on" in { ...test.settings, ...test.unchecked });
    view.options = withTypedValues(view.options, test, false);
    view.badSetting = Object.fromEntries(Object.entries(view.badSetting).filter(([key, { text }]) => (test.unchecked?.[key] ?? text) === text));
    const known = knownGrid(tab, onExample);
    if (known) return { ...view, grid: gridOf(known, test.tables[tab] ?? blankSheet(known.frame.columns)) };
    if (tab === "findings") return view;
    const part = tab === "rig" && guided && spare?.sheet ? { sheet: spare.sheet } : (spare?.[tab] ?? (isSameSide && kernels[tab]));
    if (!part) return { ...view, lacking: true };
    return { ...view, [tab]: tab === "rig" ? withTypedValues(part, test, isOld || isEdited) : part };
  }

  return { plan, follow, caughtUp, show };
}
