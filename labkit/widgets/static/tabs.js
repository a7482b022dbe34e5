// The tabs that are not tables of readings.

function settingControl(setting, view, link) {
  const commit = (text) => link.send("setting", { key: setting.key, text });
  if (setting.choices.length) return menu(setting.label, setting.choices, setting.text, commit, { key: setting.key });
  const bad = view.badSetting[setting.key];
  return textBox(setting.label, (bad ?? setting).text, commit, {
    key: setting.key,
    title: bad?.reason ?? setting.help,
    placeholder: setting.automatic ? say("auto") : (setting.unit ?? ""),
    size: Math.max(setting.many ? 10 : 4, setting.text.length),
    "aria-invalid": String(Boolean(bad)),
    "data-mark": bad ? "bad" : "",
  });
}

function settingLine(setting, view, link) {
  const keep = ({ key, kept: text, label }) =>
    button(say("Keep"), () => link.send("setting", { key, text }), { title: say("Keep the example's {label}", { label }) });
  const doubt = [keep(setting), " ", make("span", { className: "labkit-suspect" }, say("the example's"))];
  // On a long sheet, the alert below it may be out of sight.
  const reason = view.rig.sheet && view.badSetting[setting.key]?.reason;
  // The sheet is narrow, and all that it shows is the user's own unless it is marked.
  const source = setting.unconfirmed ? doubt : !view.rig.sheet && setting.source;
  return make(
    "tr",
    {},
    make("th", { scope: "row" }, setting.label),
    make("td", {}, settingControl(setting, view, link)),
    make("td", { className: setting.unconfirmed ? "labkit-unconfirmed" : "" }, source),
    make("td", { className: reason ? "labkit-bad" : "labkit-quiet" }, reason || setting.help),
  );
}

function rigSheet(view, link) {
  const { meters, instruments, constants } = view.rig.sheet;
  const cell = (setting) => make("td", {}, setting && settingControl(setting, view, link));
  const row = (label, ...cells) => make("tr", {}, make("th", { scope: "row" }, label), cells);
  const step = (title, name, rows) =>
    make("section", { className: `labkit-${name}` }, div("section", title), make("table", { className: "labkit-list labkit-settings" }, rows));
  const fields = [
    ["unit", say("Unit")],
    ["sign", say("It shows")],
    ["fixed", say("Or fixed at")],
  ].filter(([field]) => instruments.some((each) => each[field]));
  const headings = make("tr", { className: "labkit-quiet" }, make("td"), fields.map(([, title]) => make("th", { scope: "col" }, title)));
  const instrument = (each) => row(each.label, fields.map(([field]) => cell(each[field])));
  return [
    div(
      "sheet",
      meters.length > 0 && step(say("How do you measure?"), "meters", meters.map((each) => row(each.label, cell(each)))),
      instruments.length > 0 && step(say("What do your instruments show?"), "gauges", [headings, instruments.map(instrument)]),
      constants.length > 0 &&
        step(say("What are your rig's constants? Write each with its unit."), "constants", constants.map((each) => settingLine(each, view, link))),
    ),
    div(
      "bar",
      button(say("Download the rig file"), () => link.send("download_rig"), { className: "labkit-main" }),
      button(say("Show every setting"), () => link.send("rig_sheet", { shown: false })),
      make("span", { className: "labkit-quiet" }, say("This form already uses your answers. The file gives them to others.")),
    ),
  ];
}

function rigTab(view, link, refuse) {
  if (view.rig.sheet) return rigSheet(view, link);
  const groups = view.rig.groups.filter((group) => group.settings.length);
  const section = (group) => [
    make("tr", {}, make("th", { colSpan: 4, className: "labkit-section" }, group.title)),
    group.settings.map((setting) => settingLine(setting, view, link)),
  ];
  return [
    div(
      "bar",
      view.rig.hasSheet && button(say("Describe my rig step by step"), () => link.send("rig_sheet", { shown: true })),
      uploadButton(say("Load a rig file"), view, link, refuse, ".toml"),
      button(say("Download this rig"), () => link.send("download_rig")),
      make("span", { className: "labkit-quiet" }, say("Write each value with its unit. Empty a box to reset it.")),
    ),
    make("table", { className: "labkit-list labkit-settings" }, groups.map(section)),
  ];
}

function resultsTab(view) {
  return view.results.map(({ title, rows }) => [
    div("section", title),
    make(
      "table",
      { className: "labkit-list" },
      rows.map((row, index) => make("tr", {}, row.map((cell) => make(index ? "td" : "th", {}, cell)))),
    ),
  ]);
}

function findingsTab(view, link) {
  if (!view.findings.length) return make("p", {}, say("Nothing in these readings looks suspect."));
  const show = ({ table, row }) => row && button(say("Show"), () => link.send("pick", { table, row: row - 1 }));
  return make("ul", {}, view.findings.map((finding) => make("li", {}, finding.text, " ", show(finding))));
}

/** Two menus that say what a column holds. Nothing is sent until the unit is chosen too. */
function meaningMenus(table, column, link) {
  const send = (name, unit) => link.send("column", { table: table.table, index: column.index, name, unit });
  const unitPlace = make("span");
  const keyed = (name) => ({ key: `${table.table}.${column.index}.${name}` });
  const offerUnits = (name, unit) => {
    const units = table.meanings.find((meaning) => meaning.name === name)?.units ?? [];
    const label = say("Unit of the column {heading}", column);
    const options = unit ? units : [[null, say("Unit…")], ...units];
    unitPlace.replaceChildren(units.length ? menu(label, options, unit, (chosen) => chosen && send(name, chosen), keyed("unit")) : "");
    return units.length;
  };
  const options = [["", say("Text, not a reading")], ...table.meanings.map(({ name, label }) => [name, label])];
  if (column.doubt) options.unshift([null, say("Choose…")]);
  const choose = (name) => name !== null && (offerUnits(name, null) || send(name, ""));
  offerUnits(column.name, column.unit);
  return [menu(say("Meaning of the column {heading}", column), options, column.doubt ? null : column.name, choose, keyed("meaning")), unitPlace];
}

function filesTab(view, link, refuse) {
  const columns = (table) => [
    div("section", say("How the columns of “{title}” are read", table)),
    table.source && make("p", { className: "labkit-quiet" }, say("Source: {source}.", table), " ", table.remarks.join(" · ")),
    make(
      "table",
      { className: "labkit-list" },
      [...table.columns, { index: table.size, heading: say("(new column)"), doubt: true }].map((column) =>
        make("tr", {}, make("td", {}, column.heading), make("td", {}, meaningMenus(table, column, link))),
      ),
    ),
  ];
  const download = ({ table, title }) =>
    button(say("Download “{title}” as CSV", { title }), () => link.send("download_table", { table }));
  return [
    make("p", {}, say("The work file is {file}. Binder deletes it when you leave, so download it, and upload it next time.", view)),
    div(
      "bar",
      button(say("Download the work file"), () => link.send("download_work"), { className: "labkit-main" }),
      uploadButton(say("Upload a work file or readings"), view, link, refuse),
      view.files.map(download),
    ),
    link.ownCopy,
    view.files.map(columns),
  ];
}

/** What a file has left open. */
function questions(view, link) {
  const ask = (...parts) => make("div", { className: "labkit-alert labkit-suspect", role: "alert" }, parts);
  const sheet = (label, name) => button(label, () => link.send("sheet", { sheet: name }));
  const mark = (label, sign) => button(label, () => link.send("decimal_mark", { mark: sign }));
  return [
    view.questions.map((table) =>
      table.columns.slice(0, 8).map((column) => ask(make("span", {}, column.doubt), meaningMenus(table, column, link))),
    ),
    view.sheets &&
      ask(
        make("span", {}, say("Several sheets of that workbook hold readings. Which do you want?")),
        view.sheets.map((name) => sheet(name, name)),
        sheet(say("All, joined"), "all"),
        sheet(say("None"), null),
      ),
    view.twoWay &&
      ask(
        make("span", {}, say("{number} can be read in two ways. Which is the decimal mark in such numbers?", { number: view.twoWay })),
        mark(say("The comma"), ","),
        mark(say("The point"), "."),
      ),
  ];
}
