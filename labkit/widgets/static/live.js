// The live panel. Its controls follow `view`; its values follow `tick`, which comes many times a second.

function createTile([label, unit, solenoid, shown]) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 100 100");
  svg.setAttribute("preserveAspectRatio", "none");
  svg.append(path);
  const [value, range] = [make("output", { "aria-label": say("{label} now", { label }), "aria-live": "off" }), make("small")];
  const [when, caution] = [make("span", { className: "labkit-quiet" }), make("span", { className: "labkit-doubt" })];
  const tile = make("div", { className: "labkit-tile", hidden: !shown }, make("div", {}, make("small", {}, label), value));
  tile.append(...(solenoid ? [when] : [svg, range]), caution);
  tile.show = ({ state, value: number, fault, steady, strip, range: limits, message, warning = "", grave, tap = "" }) => {
    assign(value, "textContent", state === "ok" ? `${number} ${unit}`.replace(/ -$/, "") : fault);
    assign(tile.dataset, "state", solenoid ? "scanned" : state !== "ok" ? "fault" : steady ? "steady" : "moving");
    assign(when, "textContent", tap);
    assign(caution, "textContent", warning && `⚠ ${warning}`);
    assign(caution.dataset, "state", grave ? "fault" : "moving");
    assign(tile, "title", message || warning);
    assign(range, "textContent", `${limits[1]}\n${limits[0]}`);
    path.setAttribute("d", strip);
  };
  tile.streamed = !solenoid;
  return tile;
}

/** A value that is trimmed by hand, beside its target. */
function createSetpoint() {
  const [label, value, target, verdict] = [make("small"), make("output", { "aria-live": "off" }), make("span"), make("strong")];
  const tile = make("div", { className: "labkit-tile labkit-setpoint", hidden: true }, make("div", {}, label, value), make("div", {}, target, " ", verdict));
  tile.show = (shown) => {
    assign(tile, "hidden", !shown);
    if (!shown) return;
    value.setAttribute("aria-label", say("{label} now", shown));
    for (const [name, part] of Object.entries({ label, value, target, verdict })) assign(part, "textContent", shown[name]);
    assign(verdict.dataset, "state", shown.state);
  };
  return tile;
}

function selector({ name, label, low, step, positions }, link) {
  const options = positions.map((words, index) => make("option", { value: String(low + index * step) }, words));
  const menu = make("select", { "aria-label": label }, ...options);
  menu.onchange = () => link.send("turn", { control: name, value: Number(menu.value) });
  const row = make("label", { className: "labkit-control" }, make("span", {}, label), menu);
  row.show = (position) => assign(menu, "value", String(position));
  return row;
}

function slider(control, link) {
  if (control.positions?.length) return selector(control, link);
  const { name, label, unit, low, high, step, value } = control;
  const limits = { min: low, max: high, step };
  const range = make("input", { type: "range", "aria-label": label, ...limits, value });
  const turn = (position) => link.send("turn", { control: name, value: position });
  const box = textBox(say("{label}, typed", control), localized(value), (text) => {
    const position = text.trim() ? Number(text.replace(",", ".")) : NaN;
    if (Number.isFinite(position)) turn(position);
    else box.value = localized(range.value);
  });
  range.oninput = () => {
    box.value = localized(range.value);
    turn(Number(range.value));
  };
  const row = make("label", { className: "labkit-control" }, make("span", {}, label), range, box, unit.replace(/^-$/, ""));
  row.show = (position) => {
    assign(range, "value", String(position));
    if (!box.dirty) assign(box, "value", localized(position));
  };
  return row;
}

function render({ model, el }) {
  const [top, controls, tiles, faults, typed, bar, chart, alertBox] = ["bar", "", "", "bad", "bar", "bar", "", ""].map((name) =>
    make("div", { className: name && `labkit-${name}` }),
  );
  const lamp = make("span", { className: "labkit-lamp", role: "status" });
  const progress = make("span");
  // The main button captures where the table allows it, and a second one then records a steady point.
  const main = button(say("Record point"), () => link.sendOnce(main.waiting ? "cancel" : view.captures ? "capture" : "record"), { className: "labkit-main" });
  const record = button(say("Record point"), () => link.sendOnce("record"), { title: say("For an onset that you hold steady by hand.") });
  const nameMain = () => assign(main, "textContent", main.waiting ? say("Cancel") : view?.captures ? say("Capture the onset") : say("Record point"));
  const setpoint = createSetpoint();
  const tables = make("span");
  const [outdated, devices, advice] = [make("div", { role: "alert" }), make("div", { className: "labkit-bad" }), make("div", { className: "labkit-advice" })];
  const [lamps, switches, alarm] = [make("div", { className: "labkit-bar" }), make("div", { className: "labkit-bar" }), make("div", { role: "alert" })];
  const warn = (text) => rebuild(alarm, text, () => text && make("div", { className: "labkit-alert labkit-bad" }, text));
  let view = null;
  const link = connect(model, el, (next) => {
    view = next;
    const running = Boolean(view.channels);
    rebuild(top, [view.sources, view.connected, view.example, view.log], () => (view.connected ? connected() : chooser()));
    rebuild(outdated, [view.outdated, view.pumps], () => view.outdated && offerToReconnect());
    rebuild(controls, view.controls?.map(({ name }) => name), () => (view.controls ?? []).map((each) => slider(each, link)));
    view.controls?.forEach(({ value }, index) => controls.children[index].show(value));
    rebuild(tiles, view.channels, () => (view.channels ?? []).map(createTile));
    rebuild(typed, view.typed, () => (view.typed ?? []).map(byHand));
    rebuild(tables, [view.tables, view.table], () =>
      view.tables?.length > 1 && menu(say("Table to record into"), view.tables, view.table, (table) => link.send("table", { table })),
    );
    rebuild(chart, [view.charts, view.chart, view.notes], () => running && caption());
    rebuild(alertBox, [view.trouble, view.refused, view.told], () => alerts(view, link));
    rebuild(switches, [view.pumps, view.tares, view.switching, view.log], () => running && switchboard());
    if (!view.connected) warn(view.left_on);
    assign(record, "hidden", !view.captures);
    nameMain();
    if (!running) setpoint.show(null);
    assign(switches, "hidden", !view.switching && !view.tares);
    assign(lamps, "hidden", !view.switching);
    for (const part of [bar, devices, advice, faults]) assign(part, "hidden", !running);
  });

  function chooser() {
    const title = make("strong", {}, say("Live readings"));
    const setUp = button(say("Set up instruments"), () => link.send("set_up", {}, [], 15000));
    if (!view.sources.length) return [title, say("The rig file names no instruments."), setUp];
    let source = view.sources[0][0];
    const seed = make("input", { type: "text", value: view.seed, size: 9, "aria-label": say("Seed") });
    const seeded = make("label", { title: say("Each number gives a slightly different machine.") }, say("Seed"), seed);
    const choose = (chosen) => (seeded.hidden = (source = chosen) !== "bench");
    choose(source);
    const start = () => link.send("connect", { source, seed: seed.value }, [], 15000);
    return [title, menu(say("Source"), view.sources, source, choose), seeded, button(say("Connect"), start, { className: "labkit-main" }), logButton(), setUp];
  }

  function logButton() {
    return view.log && button(say("Download the log"), () => link.send("download_log", {}, [], 15000));
  }

  function switchboard() {
    const pump = (name) => [
      button(say("Start pump {name}", { name }), () => {
        if (confirm(say("Is the speed knob of pump {name} at zero, and is everybody clear of it?", { name }))) link.sendOnce("pump", { name, on: true });
      }),
      button(say("Stop pump {name}", { name }), () => link.send("pump", { name, on: false })),
    ];
    const tare = view.tares && button(say("Tare"), () => link.sendOnce("tare"), { title: say("With the pumps at rest, take the force shown as zero.") });
    return [view.pumps.map(pump), tare, logButton(), make("span", { className: "labkit-quiet" }, view.switching)];
  }

  function connected() {
    return [
      view.simulated && make("strong", { className: "labkit-stamp" }, say("Simulated")),
      make("span", {}, say("Source: {source}.", { source: view.connected })),
      view.example && button(say("Back to my readings"), () => link.send("own")),
      button(say("Disconnect"), () => link.send("disconnect", {}, [], 15000)),
    ];
  }

  function offerToReconnect() {
    const words = [say("The rig has changed since you connected. These readings still follow the earlier one.")];
    if (view.pumps?.length) words.push(say("Reconnecting stops the pumps."));
    const reconnect = button(say("Reconnect"), () => link.send("reconnect", {}, [], 15000));
    return make("div", { className: "labkit-alert labkit-suspect" }, words.join(" "), reconnect);
  }

  function byHand({ name, label, unit, text, presets }) {
    const box = textBox(say("{label}, read by eye", { label }), text, (typing) => link.send("type", { name, text: typing }), { size: 6 });
    const quick = presets.map((preset) => button(preset, () => link.send("type", { name, text: preset }), { "aria-label": `${label} ${preset} ${unit}` }));
    return [make("label", {}, label, box, unit.replace(/^-$/, "")), quick];
  }

  function caption() {
    const strips = say("Each strip shows the last {seconds} s.", view);
    if (!view.charts.length) return make("p", { className: "labkit-quiet" }, strips, " ", say("A chart appears with the first point."));
    const cross = view.switching ? say("A cross is where the machine is now, on charts that need no pressure.") : say("The cross on the chart is where the machine is now.");
    return [
      make("p", { className: "labkit-quiet" }, strips, " ", cross),
      menu(say("Chart"), view.charts, view.chart, (key) => link.send("chart", { key })),
      make("div", { className: "labkit-notes" }, view.notes.join("\n")),
    ];
  }

  function showLamps(all) {
    const looks = { good: ["●", "steady"], bad: ["✗", "fault"], active: ["●", "moving"], idle: ["○", "idle"] };
    rebuild(lamps, all, () =>
      all.map(([words, kind]) => make("span", { className: "labkit-lamp", "data-state": looks[kind][1] }, `${looks[kind][0]} ${words}`)),
    );
  }

  // The details of a lone fault are on show. Several stay folded, so that the buttons below stay in view.
  function showDevices(all) {
    rebuild(devices, all.map(({ device }) => device), () => all.map(() => make("details", { open: all.length === 1 }, make("summary"), make("div"))));
    all.forEach(({ line, details }, index) => {
      assign(devices.children[index].firstChild, "textContent", line);
      assign(devices.children[index].lastChild, "textContent", details);
    });
  }

  function drawTick() {
    const tick = JSON.parse(model.get("tick"));
    if (view?.connected) warn(tick.alarm);
    if (tick.tiles?.length !== tiles.children.length) return;
    showLamps(tick.lamps);
    tick.tiles.forEach((tile, index) => tiles.children[index].show(tile));
    const isTold = tick.tiles.some(({ message }) => message === tick.obstacle);
    assign(faults, "textContent", [!isTold && tick.obstacle, tick.problem].filter(Boolean).join("\n"));
    showDevices(tick.faults);
    assign(advice, "textContent", tick.advice.join("\n"));
    const streamed = tick.tiles.filter((_, index) => tiles.children[index].streamed);
    const state = streamed.some((tile) => tile.state !== "ok") ? "fault" : streamed.every((tile) => tile.steady) ? "steady" : "moving";
    const words = { fault: say("✗ No reading"), steady: say("● Steady"), moving: say("○ Settling") };
    assign(lamp.dataset, "state", tick.obstacle ? "fault" : state);
    assign(lamp, "textContent", tick.obstacle ? say("✗ Not ready") : words[state]);
    main.waiting = Boolean(tick.recording || tick.capturing);
    assign(record, "disabled", main.waiting);
    nameMain();
    setpoint.show(tick.setpoint);
    assign(progress, "textContent", tick.capturing ? `${tick.capturing} ${tick.remark}` : tick.recording || tick.remark);
    el.dataset.sampled = tick.time;
    lastTick = performance.now();
  }

  // Values that have stopped coming, because the kernel has, must not stay on show as if they were current.
  let lastTick = performance.now();
  const watchdog = setInterval(() => {
    if (!view?.channels || performance.now() - lastTick < 3000) return;
    const stale = { state: "no_update", fault: say("no update"), value: "", steady: false, strip: "", range: ["", ""], message: "" };
    for (const tile of tiles.children) tile.show(stale);
    showLamps([]);
    setpoint.show(null);
    assign(lamp.dataset, "state", "fault");
    assign(lamp, "textContent", say("✗ The kernel is not answering"));
  }, 1000);
  const heartbeat = setInterval(() => view?.connected && model.send({ op: "watching" }), 30000);
  model.on("change:tick", drawTick);
  el.classList.add("labkit-card");
  bar.append(main, record, tables, lamp, progress);
  el.append(top, alarm, outdated, lamps, switches, controls, setpoint, tiles, devices, advice, faults, typed, bar, link.waiting, alertBox, chart);
  link.update();
  return () => [watchdog, heartbeat].forEach(clearInterval);
}

export default { render };
