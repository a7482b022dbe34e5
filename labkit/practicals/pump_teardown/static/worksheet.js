// The tasks of a practical without readings: topics, one task's prompts beside its drawing, and the check.

function verdict(element, prompt) {
  assign(element, "className", `labkit-verdict labkit-${prompt.state}`);
  assign(element, "textContent", prompt.message);
}

/** A menu. It outlives each answer, so that typing a name's first letters keeps working. */
function choiceRow(prompt, link) {
  const options = [["", say("Choose…")], ...prompt.options];
  const select = menu(prompt.text, options, "", (option) => link.send("pick", { prompt: prompt.key, option }));
  const outcome = make("span", { id: `labkit-${CLIENT}-${prompt.key}` });
  select.setAttribute("aria-describedby", outcome.id);
  const element = div("choice", make("label", {}, make("span", {}, prompt.text), select), outcome);
  const update = (now) => {
    assign(select, "selectedIndex", Math.max(0, options.findIndex(([key]) => key === now.given[0])));
    select.setAttribute("aria-invalid", String(now.state === "wrong"));
    verdict(outcome, now);
  };
  return { element, update, control: select };
}

/** A list to build up, from buttons or, if it is picked, from the drawing. `route` is its line's colour and dashes. */
function chainRow(prompt, link, route) {
  const texts = Object.fromEntries(prompt.options);
  const [list, pool, outcome] = [make("ol"), div("pool"), make("div", { role: "status" })];
  const send = (op, details) => link.send(op, { prompt: prompt.key, ...details });
  const control = prompt.picked && make("input", { type: "radio", name: `labkit-${CLIENT}-route` });
  const swatch = control && make("span", { className: "labkit-swatch" });
  if (swatch) swatch.style.borderTop = `3px ${route[1] === "none" ? "solid" : parseFloat(route[1]) > 1 ? "dashed" : "dotted"} ${route[0]}`;
  const title = control ? make("label", {}, control, prompt.text, swatch) : prompt.text;
  const element = make("fieldset", { className: "labkit-chain" }, make("legend", {}, title), list, pool, outcome);

  function line(key, place, given) {
    const count = given.slice(0, place + 1).filter((other) => other === key).length;
    const step = prompt.repeats ? `${texts[key]} ${count}` : texts[key];
    const tool = (sign, title, action) => button(sign, action, { "aria-label": title, title, key: `${sign} ${key} ${count}` });
    const tools = [
      tool("↑", say("Move up: {step}", { step }), () => send("move", { place, to: place - 1 })),
      tool("↓", say("Move down: {step}", { step }), () => send("move", { place, to: place + 1 })),
      tool("✕", say("Remove: {step}", { step }), () => send("remove", { place })),
    ];
    return make("li", {}, make("div", {}, make("span", {}, texts[key]), tools));
  }

  function update(now) {
    const active = element.contains(document.activeElement) ? document.activeElement : null;
    const place = [...pool.children].indexOf(active);
    const left = prompt.picked ? [] : prompt.options.filter(([key]) => prompt.repeats || !now.given.includes(key));
    rebuild(list, now.given, () => now.given.map(line));
    rebuild(pool, left, () =>
      left.map(([option, step]) => button(`+ ${step}`, () => send("pick", { option }), { "aria-label": say("Add: {step}", { step }), key: option })),
    );
    verdict(outcome, now);
    // The button that was pressed may be gone, and the focus must not fall out of the exercise with it.
    if (active && !element.contains(document.activeElement)) {
      const neighbour = pool.children[Math.min(place, pool.children.length - 1)];
      (neighbour ?? list.querySelector("li:last-child button:last-child") ?? (control || pool.firstChild)).focus({ preventScroll: true });
    }
  }
  return { element, update, control };
}

function render({ model, el }) {
  const names = ["banner", "tabs", "tools", "instructions", "prompts", "bar", "alerts"];
  const parts = Object.fromEntries(names.map((name) => [name, div(name)]));
  const link = connect(model, el, draw, createWorksheetStandIn(model));
  const drawing = createDrawing(pick);
  const open = (task) => link.send("open", { task: task.key });
  const tasks = () => view.topics.flatMap((topic) => topic.tasks);
  let view = null;
  let rows = [];
  let current = 0;

  function turnTo(index) {
    current = index;
    const prompt = view.prompts[index];
    rows.forEach((row, place) => row.element.classList.toggle("labkit-current", Boolean(view.picture) && place === index));
    if (prompt.chain && prompt.picked) rows[index].control.checked = true;
    drawing.choose(prompt.spot ? [prompt.spot] : prompt.given);
  }

  function pick(option) {
    const named = view.prompts.findIndex((prompt) => prompt.spot === option);
    if (named >= 0) rows[named].control.focus();
    else link.send("pick", { prompt: view.prompts[current].key, option });
  }

  function tab(item, onclick, properties) {
    const spoken = { "aria-label": item.title, "aria-description": say("Right: {right} of {count}", item) };
    return button(`${item.title} ${item.right}/${item.count}`, onclick, { ...spoken, ...properties });
  }

  function build() {
    current = 0;
    rows = view.prompts.map((prompt, index) => {
      const row = prompt.chain ? chainRow(prompt, link, view.routes[index % view.routes.length]) : choiceRow(prompt, link);
      // Tabbing past a route's buttons on the way to the drawing must not change the route being traced.
      if (prompt.chain && prompt.picked) row.control.onchange = () => turnTo(index);
      else row.element.addEventListener("focusin", () => turnTo(index));
      return row;
    });
    parts.prompts.dataset.kind = view.prompts[0].spot ? "names" : view.picture ? "picks" : view.prompts[0].chain ? "chains" : "menus";
    return rows.map((row) => row.element);
  }

  function draw(next) {
    view = next;
    const topic = view.topics.find((each) => each.tasks.some((task) => task.key === view.task));
    rebuild(parts.banner, view.file, () => [
      make("span", {}, make("strong", {}, say("Your exercises")), " · ", link.standing),
      link.downloaded,
      button(say("Download the work file"), () => link.send("download_work")),
      uploadButton(say("Upload a work file"), view, link, (refused) => draw({ ...view, refused })),
    ]);
    rebuild(parts.tabs, [view.topics, view.task], () =>
      view.topics.map((each) => tab(each, () => open(each.tasks[0]), { role: "tab", "aria-selected": String(each === topic) })),
    );
    rebuild(parts.tools, [topic, view.task], () =>
      topic.tasks.map((task) => tab(task, () => open(task), { "aria-pressed": String(task.key === view.task) })),
    );
    assign(parts.instructions, "textContent", view.instructions);
    drawing.show(view.picture, view.spots);
    rebuild(parts.prompts, view.task, build);
    rows.forEach((row, index) => row.update(view.prompts[index]));
    turnTo(current);
    assign(told, "textContent", view.told.join(" "));
    rebuild(parts.alerts, [view.trouble, view.refused], () => alerts({ ...view, told: [] }, link, CHOICES));
  }

  function onwards() {
    open(tasks()[(tasks().findIndex((task) => task.key === view.task) + 1) % tasks().length]);
  }

  const told = make("span", { role: "status" });
  parts.tabs.setAttribute("role", "tablist");
  parts.bar.append(button(say("Check"), () => link.send("check"), { className: "labkit-main" }), button(say("Next exercise"), onwards), told);
  el.classList.add("labkit-worksheet");
  el.append(parts.banner, link.waiting, parts.alerts, parts.tabs, parts.tools, parts.instructions);
  el.append(div("task", drawing.element, parts.prompts), parts.bar);
  link.update();
}

export default { initialize, render };
