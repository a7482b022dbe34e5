// The headline results and the charts. Charts in view are drawn at once, the others when they come into view or
// when nothing has happened for a while. Until then they are dimmed.

const LULL = 1500;
const KERNEL_PATIENCE = 10000;

function headlineParts({ stamp, results = [], instead }) {
  return [
    stamp && make("span", { className: "labkit-stamp" }, stamp),
    results.map(({ label, text, doubt }) =>
      make(
        "span",
        { className: "labkit-result", title: [label, doubt].filter(Boolean).join("\n") },
        make("span", { className: "labkit-quiet" }, label),
        make("strong", { className: doubt ? "labkit-suspect" : "" }, doubt && "⚠ ", text),
      ),
    ),
    instead && make("span", { className: "labkit-quiet" }, instead),
  ];
}

function render({ model, el }) {
  const [headline, tiles] = [div("headline"), div("gallery")];
  const waiting = make("div", { className: "labkit-alert labkit-bad", role: "alert", hidden: true });
  const [charts, inView, client] = [new Map(), new Set(), Math.random().toString(36).slice(2)];
  let [lull, impatience, woken, shared] = [null, null, false, null];

  const watcher = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) inView[isIntersecting ? "add" : "delete"](target);
      wake();
    },
    { threshold: 0.01 },
  );

  function wake() {
    if (woken) return;
    woken = true;
    queueMicrotask(() => {
      woken = false;
      for (const chart of charts.values()) if (chart.stale && chart.frames.some((frame) => inView.has(frame))) chart.draw();
      catchUpAfter(LULL);
    });
  }

  /** One chart at a time, so that a key never waits for more than that. */
  function catchUpAfter(pause) {
    clearTimeout(lull);
    const next = [...charts.values()].find(({ stale }) => stale);
    const own = (lull = next && setTimeout(() => next.draw().then(() => lull === own && catchUpAfter(30)), pause));
  }

  function send(command) {
    try {
      model.send(command);
    } catch {
      // There is no kernel. The form says so, and a download is followed by a message of its own.
    }
  }

  function download(op, key) {
    impatience ??= setTimeout(() => (waiting.hidden = false), KERNEL_PATIENCE);
    send({ op, key, client });
  }

  function receive(message, [content]) {
    if (message.client !== client) return;
    clearTimeout(impatience);
    [impatience, waiting.hidden] = [null, true];
    save(message.download, content);
  }

  function arrange({ arrangement, height, margin, aspect, modules }) {
    const sizes = { height: `${height}px`, across: `${margin.left + margin.right}px`, down: `${margin.top + margin.bottom}px`, aspect };
    for (const [name, size] of Object.entries(sizes)) el.style.setProperty(`--labkit-${name}`, size);
    el.dataset.arrangement = arrangement;
    const pick = (reading) => send({ op: "pick", ...reading });
    return { manager: model.widget_manager, modules, margin, bare: arrangement === "bare", pins: 0, wake, pick, download };
  }

  function drop(key) {
    for (const frame of charts.get(key).frames) {
      watcher.unobserve(frame);
      inView.delete(frame);
    }
    charts.get(key).close();
    charts.delete(key);
  }

  function update() {
    const view = JSON.parse(model.get("view"));
    if (!view.charts) return;
    shared ??= arrange(view);
    const { buffer = new ArrayBuffer(0), byteOffset, byteLength } = model.get("numbers");
    const numbers = new Float64Array(buffer.slice(byteOffset, byteOffset + byteLength));
    for (const key of charts.keys()) if (view.whole && !view.charts.some((chart) => chart.key === key)) drop(key);
    view.charts.forEach((chart, place) => {
      if (!charts.has(chart.key)) charts.set(chart.key, createChart(chart.key, shared));
      const { box, frames, take } = charts.get(chart.key);
      if ((view.whole || !box.parentNode) && tiles.children[place] !== box) tiles.insertBefore(box, tiles.children[place] ?? null);
      for (const frame of frames) watcher.observe(frame);
      take({ chart, numbers, hover: view.hover, edition: view.edition });
    });
  }

  const dim = () => (el.dataset.behind = model.get("behind"));
  const announce = () => rebuild(headline, model.get("headline"), () => headlineParts(model.get("headline")));
  const listening = new AbortController();
  window.addEventListener("keydown", () => catchUpAfter(LULL), { capture: true, signal: listening.signal });
  model.on("change:view", update);
  model.on("change:headline", announce);
  model.on("change:behind", dim);
  model.on("msg:custom", receive);
  waiting.textContent = say("The picture is made by the kernel, which has not answered. If a cell is running, wait for it.");
  revive(model);
  adopt(el);
  el.classList.add("labkit-charts");
  el.append(headline, waiting, tiles);
  update();
  announce();
  dim();
  return () => {
    listening.abort();
    for (const key of charts.keys()) drop(key);
    clearTimeout(lull);
  };
}

export default { render };
