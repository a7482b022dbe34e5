// The instrument set-up. Its questions follow `view`; what the instrument sends follows `tick`.

function render({ model, el }) {
  const [head, wired, alertBox, reopen] = [div("bar"), make("div"), make("div"), div("bar")];
  const asked = { connection: make("div"), reading: make("div"), column: make("div") };
  const [problem, notes, heard] = [make("div", { role: "status" }), div("quiet"), div("heard")];
  const [sends, pointed] = [make("span", { className: "labkit-quiet" }), make("strong")];
  const number = make("output", { "aria-label": say("The instrument's number"), "aria-live": "off" });
  const value = make("output", { "aria-label": say("The column's value"), "aria-live": "off", className: "labkit-value" });
  const advice = make("span");
  const slowly = (op, details) => link.send(op, details, [], 30000);
  const start = button("", () => slowly(view.sends ? "disconnect" : "connect"));
  const moved = button(say("Save the new connection"), () => slowly("save_connection"));
  const keep = button(say("Save in the rig file"), () => slowly("save"), { className: "labkit-main" });
  const another = button(say("Wire another instrument"), () => link.send("another"));
  const step = (title, ...parts) => make("section", {}, make("div", { className: "labkit-section" }, title), make("div", {}, parts));
  const steps = [
    step(say("1. Connect"), asked.connection, div("bar", start, moved, another, sends)),
    step(say("2. Click a number"), problem, heard, notes, asked.reading),
    step(say("3. Say what it is"), div("bar", pointed, number), asked.column),
    step(say("4. Check and save"), div("bar", value, keep, advice)),
  ];
  const body = make("div", {}, head, wired, steps, alertBox);
  let [view, isStale] = [null, false];

  const link = connect(model, el, (next) => {
    view = next;
    assign(body, "hidden", view.done);
    assign(reopen, "hidden", !view.done);
    rebuild(wired, view.wired, wiredColumns);
    for (const [name, rows] of Object.entries(view.steps)) ask(name, rows);
    assign(start, "textContent", view.sends ? say("Stop") : view.listens ? say("Listen") : say("Read"));
    assign(start, "className", view.sends ? "" : "labkit-main");
    assign(another, "hidden", !view.steps.connection[0].some(({ name, text }) => name === "device" && text));
    assign(sends, "textContent", view.sends ?? "");
    assign(pointed, "textContent", view.field?.label ?? "");
    [view.sends, view.field, view.field].forEach((isReached, index) => assign(steps[index + 1].dataset, "reached", String(Boolean(isReached))));
    drawAlerts(alertBox, view, link);
    drawTick();
  });

  function wiredColumns() {
    if (!view.wired.length) return make("p", { className: "labkit-quiet" }, say("No column is read live yet."));
    const row = ({ quantity, label, source }) => {
      const remove = () => confirm(say("Remove the wiring of {label} from the rig file?", { label })) && slowly("remove", { quantity });
      const cells = [make("span", { className: "labkit-quiet" }, source), button(say("Remove"), remove, { "aria-label": say("Remove {label}", { label }) })];
      return make("tr", {}, make("th", {}, `✓ ${label}`), cells.map((cell) => make("td", {}, cell)));
    };
    return make("table", { className: "labkit-list" }, view.wired.map(row));
  }

  /** The controls stay while only the answers change, so that nothing being typed or chosen is disturbed. */
  function ask(name, rows) {
    const shape = rows.map((row) => row.map(({ text, ...question }) => question));
    const line = (row) => [div("bar", row.map((question) => control(name, question))), row.map(({ hint }) => hint && div("quiet", hint))];
    rebuild(asked[name], shape, () => rows.map(line));
    const controls = asked[name].querySelectorAll("input, select");
    rows.flat().forEach(({ text }, index) => assign(controls[index], "value", text));
  }

  function control(step, { name, label, options, unit, example, size }) {
    const input = options.length
      ? make("select", {}, options.map(([value, words]) => make("option", { value }, words)))
      : make("input", { type: "text", size, placeholder: example, spellcheck: false });
    // A box that is drawn afresh while it has the focus goes on from the end of its text.
    Object.assign(input, { key: name, dirty: !options.length });
    input.setAttribute("aria-label", label);
    input[options.length ? "onchange" : "oninput"] = () => link.send("answer", { step, name, text: input.value });
    if (step === "connection" && !options.length) input.addEventListener("keydown", ({ key }) => key === "Enter" && slowly("connect"));
    const point = Number(name.match(/^raw_(\d)$/)?.[1]);
    return [
      make("label", {}, label, input, unit),
      name === "port" && button("↻", () => link.send("find_ports"), { title: say("Look for serial ports again") }),
      point > 0 && button(say("Take it now"), () => link.send("take", { point }), { "aria-label": say("Take point {point} now", { point }) }),
    ];
  }

  /** A button stays while its number changes, or a click on it would be lost. */
  function drawHeard(rows) {
    const shape = rows.map((row) => row.map((cell) => cell.key ?? null));
    const cell = ({ key, label }) => (key ? button("", () => link.send("point", { key }), { "aria-label": label, title: label }) : make("span"));
    rebuild(heard, [shape, view.table], () => rows.map((row) => make("div", {}, row.map(cell))));
    assign(heard.dataset, "table", String(view.table));
    rows.forEach((row, down) =>
      row.forEach((cell, across) => {
        const part = heard.children[down].children[across];
        assign(part, "textContent", cell.text ?? cell);
        if (!cell.key) return;
        part.setAttribute("aria-pressed", cell.key === view.field?.key);
        part.classList.toggle("labkit-match", Boolean(cell.multiplier));
      }),
    );
  }

  function drawTick() {
    const tick = isStale ? { problem: say("The kernel is not answering.") } : JSON.parse(model.get("tick"));
    if (!view) return;
    drawHeard(tick.rows ?? []);
    assign(heard.dataset, "stale", String(Boolean(tick.problem)));
    assign(problem, "textContent", tick.problem ?? "");
    assign(problem, "className", tick.waiting ? "" : "labkit-bad");
    assign(notes, "textContent", (tick.notes ?? []).join(" "));
    assign(moved, "hidden", !tick.moved || Boolean(tick.problem));
    assign(number, "textContent", tick.number ?? "");
    assign(value, "textContent", tick.value ?? "");
    assign(keep, "disabled", !tick.ready);
    const words = [tick.missing, tick.fault, ...(tick.cautions ?? [])].filter(Boolean);
    assign(advice, "textContent", words.join(" ") || (tick.ready ? say("Compare it with the instrument's display or a gauge.") : ""));
    assign(advice, "className", tick.fault ? "labkit-bad" : words.length ? "labkit-suspect" : "labkit-quiet");
  }

  // Numbers that have stopped coming, because the kernel has, must not stay on show as if they were current.
  const watchdog = setInterval(() => {
    if (!view?.sends || isStale || link.line.reach() === "open") return;
    isStale = true;
    drawTick();
  }, 1000);
  model.on("change:tick", () => {
    isStale = false;
    drawTick();
  });
  head.append(make("strong", {}, say("Set up instruments")), button(say("Done"), () => slowly("done", { done: true })));
  reopen.append(button(say("Set up instruments"), () => link.send("done", { done: false })));
  el.classList.add("labkit-card", "labkit-setup");
  el.append(body, reopen, link.waiting);
  link.update();
  return () => clearInterval(watchdog);
}

export default { render };
