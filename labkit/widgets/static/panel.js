// The upper part of the form: whose readings these are, the tabs, the table and its messages.

function banner(view, link) {
  const words = view.banner;
  const methods = [
    ["standard", say("standard")],
    ["published", say("published")],
  ];
  const method = make(
    "label",
    { title: say("Standard is right physics. Published uses the source's constants and shortcuts.") },
    say("Method"),
    menu(say("Method"), methods, view.method, (chosen) => link.send("method", { method: chosen })),
  );
  const borrow =
    view.lender && button(say("Use my readings from {lender}", view), () => link.send("borrow"));
  if (view.example === false) {
    const whose = make("strong", {}, view.simulated ? say("Simulated readings") : words.own);
    const example = view.hasExample && button(say("See the example"), () => link.send("example"));
    return [make("span", {}, whose, " · ", link.standing), link.downloaded, borrow, example, method];
  }
  const [plain, edited] = view.simulated ? [say("Simulated example"), say("Simulated example, edited")] : [words.example, words.edited];
  const examples = Object.entries(view.examples);
  return [
    make("span", { title: view.example }, make("strong", { className: "labkit-stamp" }, view.edited ? edited : plain), " ", words.disclaimer),
    examples.length > 0 && menu(say("Example"), examples, view.exampleName, (name) => link.send("example", { name })),
    view.edited && button(say("Restore the example"), () => link.send("example", { reset: true })),
    borrow,
    button(view.started ? words.back : words.start, () => link.send("own"), { className: "labkit-main" }),
    method,
  ];
}

/** It waits above the table, which works the same with or without an answer. */
function rigQuestion(link, grid, isEmpty) {
  const guides = button(say("Use the guide's rig"), () => {
    link.send("whose_rig", { own: false });
    if (document.activeElement === guides && isEmpty()) grid.enter();
  });
  // A cell that is being typed in keeps the keyboard.
  guides.onmousedown = (event) => event.preventDefault();
  return make(
    "div",
    { className: "labkit-alert labkit-ask", role: "group", "aria-label": say("Which rig are you working on?") },
    make("span", {}, say("Which rig are you working on?")),
    guides,
    button(say("Describe mine"), () => link.send("whose_rig", { own: true })),
  );
}

function render({ model, el }) {
  const parts = Object.fromEntries(
    ["banner", "question", "alerts", "tabs", "tools", "page", "message", "options"].map((name) => [
      name,
      make("div", { className: `labkit-${name}` }),
    ]),
  );
  let view = null;
  let picks = null;
  let showErrors = false;
  const link = connect(model, el, draw, createFormStandIn(model));
  const grid = createGrid(link, drawMessage);
  const refuse = (refused) => draw({ ...view, refused });

  function tabs() {
    const count = view.findings.length;
    const fixed = [
      ["rig", say("Rig")],
      ["results", say("Results")],
      ["findings", count ? say("Findings ({count})", { count }) : say("Findings")],
      ["files", say("Files")],
    ];
    return [...view.tabs, ...fixed].map(([name, title]) =>
      button(title, () => link.send("tab", { name }), {
        role: "tab",
        "aria-selected": String(name === view.tab),
        className: name === "findings" && count ? "labkit-suspect" : "",
      }),
    );
  }

  function tools() {
    const { table, windows } = view.grid;
    const onRow = (op) => () => {
      const row = grid.currentRow();
      if (row === undefined) refuse(say("Click a cell of the row first."));
      else link.send(op, { table, row });
    };
    const choose = (series, page) => link.send("window", { table, series, page });
    const errors = make("input", { type: "checkbox", checked: showErrors });
    errors.onchange = () => {
      showErrors = errors.checked;
      grid.show(view.grid, showErrors);
    };
    return [
      button(say("Undo"), () => link.send("undo"), { disabled: !view.undo }),
      button(say("Redo"), () => link.send("redo"), { disabled: !view.redo }),
      !view.grid.single && button(say("Insert row"), onRow("insert")),
      button(say("Delete row"), onRow("delete")),
      button(say("Clear table"), () => link.send("clear", { table })),
      uploadButton(say("Load a file"), view, link, refuse),
      windows.series.length > 0 &&
        make("label", {}, say("Series"), menu(say("Series"), windows.series, windows.chosen, (series) => choose(series, 0))),
      windows.pages.length > 0 &&
        menu(say("Page"), [...windows.pages.entries()], windows.page, (page) => choose(windows.chosen, page)),
      make("label", {}, errors, say("Show ± (95 %)")),
    ];
  }

  function drawMessage() {
    const onView = ({ table, row }) => table === view.grid.table && (!row || view.grid.rows.some(({ index }) => index === row - 1));
    const own = view.grid && !view.isAhead ? view.findings.filter(onView) : [];
    const reason = grid.element.contains(document.activeElement) && document.activeElement.reason;
    const latest = own.findLast((finding) => finding.row) ?? own[0];
    const hidden = view.grid?.hidden && say("Derived columns appear once you have worked a row in the check below.");
    const text = reason || latest?.text || hidden || view.grid?.instructions || "";
    assign(parts.message, "textContent", text);
    assign(parts.message, "title", text);
    assign(parts.message, "className", `labkit-message ${reason || latest ? "labkit-suspect" : "labkit-quiet"}`);
  }

  function page() {
    if (view.lacking) return make("p", {}, say("This tab needs the kernel."));
    if (view.tab === "rig") return rigTab(view, link, refuse);
    if (view.tab === "files") return filesTab(view, link, refuse);
    const caution = view.outOfDate && make("p", { className: "labkit-suspect" }, say("Your latest edits are not in this yet. That needs the kernel."));
    return [caution, view.tab === "results" ? resultsTab(view) : findingsTab(view, link)];
  }

  function draw(next) {
    const starting = view?.example && next.example === false && parts.banner.contains(document.activeElement);
    const turned = view?.tab !== next.tab;
    view = next;
    const { example, edited, exampleName, started, simulated, method } = view;
    rebuild(parts.banner, [example, edited, exampleName, started, simulated, method], () => banner(view, link));
    rebuild(parts.question, view.asksForRig, () => view.asksForRig && rigQuestion(link, grid, () => !view.started));
    rebuild(parts.alerts, [view.trouble, view.refused, view.told, view.questions, view.sheets, view.twoWay, view.unused], () => [
      alerts(view, link, CHOICES),
      view.unused.map((text) => make("div", { className: "labkit-alert labkit-suspect", role: "status" }, text)),
      questions(view, link).flat(),
    ]);
    rebuild(parts.tabs, [view.tab, view.findings.length], tabs);
    for (const part of [parts.tools, grid.element, parts.message]) assign(part, "hidden", !view.grid);
    assign(parts.page, "hidden", Boolean(view.grid));
    if (view.grid) {
      rebuild(parts.tools, [view.tab, view.undo, view.redo, view.grid.windows], tools);
      grid.show(view.grid, showErrors);
      if (starting) grid.enter();
      if (picks !== null && picks !== view.picked.count) grid.pick(view.picked.row);
    } else {
      rebuild(parts.page, [view.tab, view[view.tab], view.badSetting, view.outOfDate], page);
      if (turned) parts.page.scrollTop = 0;
    }
    picks = view.picked.count;
    drawMessage();
    rebuild(parts.options, [view.options, view.badSetting], () => [
      view.options.map((option) => make("label", { title: option.help }, option.label, settingControl(option, view, link))),
      view.caveat && make("span", { className: "labkit-stamp" }, view.caveat),
    ]);
    // A refused choice changes no data, so its menu is not rebuilt.
    if (view.refused) for (const select of el.querySelectorAll("select")) select.revert?.();
  }

  parts.tabs.setAttribute("role", "tablist");
  parts.message.setAttribute("role", "status");
  el.append(parts.banner, parts.question, parts.tabs, parts.tools, grid.element, parts.page, parts.message);
  el.append(link.waiting, parts.alerts, parts.options);
  link.update();
}

export default { initialize, render };
