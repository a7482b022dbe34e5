// One bqplot figure. Its models are made here in the page and have no twins in the kernel, so no change is a message.

function sameValue(one, other) {
  if (!Array.isArray(one) || !Array.isArray(other)) return Object.is(one, other);
  return one.length === other.length && one.every((item, i) => sameValue(item, other[i]));
}

function differing(model, attributes) {
  return Object.fromEntries(Object.entries(attributes).filter(([name, value]) => !sameValue(model.get(name), value)));
}

// bqplot's own formats know only the point. With a comma, it is given the texts of ticks and tooltips ready made.
const HAS_COMMA = LANGUAGE.mark === ",";
const tickText = (tick) => localized(Math.abs(tick) >= 1e6 ? tick.toExponential() : tick).replace("-", "−");
const addTexts = (point) => ([point.across, point.up] = [point.x, point.y].map((value) => tickText(Number(value.toPrecision(5)))));

/**
 * A figure that fills `holder`. Its `show` must have finished before it is called again. It cannot change between
 * linear and logarithmic axes, and so starts afresh for that.
 */
function createFigure(holder, { manager, modules, margin, pick }) {
  const marks = new Map();
  let [made, parts] = [[], null];

  async function create(type, state) {
    const module = type.endsWith("Scale") ? "bqscales" : "bqplot";
    const id = `labkit${Math.random().toString(36).slice(2)}`;
    const options = { model_id: id, model_name: `${type}Model`, model_module: module, model_module_version: modules[module] };
    // As JSON, a model is the reference by which the manager finds it.
    const model = await manager.new_model(options, JSON.parse(JSON.stringify(state)));
    made.push(model);
    return model;
  }

  async function createParts(axes) {
    const [x, y] = await Promise.all(
      axes.map(({ log, range: [min, max] }) => create(log ? "LogScale" : "LinearScale", { min, max, allow_padding: false })),
    );
    const rulers = [
      await create("Axis", { scale: x, tick_format: "~g", side: "bottom", label_offset: "32px" }),
      await create("Axis", { scale: y, tick_format: "~g", side: "left", label_offset: "42px" }),
    ];
    const tooltip = await create("Tooltip", { formats: HAS_COMMA ? [] : ["", ".5~g", ".5~g"] });
    const frame = { scale_x: x, scale_y: y, axes: rulers, fig_margin: margin, padding_y: 0, display_toolbar: false };
    return { logs: axes.map(({ log }) => log), scales: [x, y], rulers, tooltip, figure: await create("Figure", frame) };
  }

  async function createMark({ look, level, type, fixed }) {
    const [x, y] = parts.scales;
    const common = { scales: { x, y }, preserve_domain: { x: true, y: true }, tooltip: type === "Scatter" ? parts.tooltip : null };
    const mark = { level, model: await create(type, { ...common, ...(type === "Label" && { text: [] }) }), readings: [] };
    if (HAS_COMMA && type === "Scatter") mark.model.on("data_updated", () => mark.model.mark_data.forEach(addTexts));
    mark.model.set(fixed);
    mark.model.send = ({ event, data }) => event === "element_click" && mark.readings?.[data.index] && pick(mark.readings[data.index]);
    marks.set(look, mark);
  }

  /** A scale that moves redraws its axis and every mark that is not `dirty`, so what else changes is held back. */
  function update(axes, wanted) {
    const changes = [...marks].map(([look, mark]) => {
      const { data = { x: [], y: [] }, readings } = wanted.find((each) => each.look === look) ?? {};
      mark.readings = readings;
      return [mark.model, differing(mark.model, data)];
    });
    for (const [model, changed] of changes) model.dirty = "x" in changed || "y" in changed;
    axes.forEach(({ label, range: [min, max], ticks, texts }, i) => {
      const [scale, ruler] = [parts.scales[i], parts.rulers[i]];
      const words = texts.length || !HAS_COMMA ? texts : ticks.map(tickText);
      const labels = words.length ? Object.fromEntries(ticks.map((tick, at) => [tick, words[at]])) : null;
      ruler.set({ tick_values: ticks, tick_labels: labels }, { silent: !sameValue([min, max], scale.domain) });
      ruler.set({ label });
      scale.set({ min, max });
    });
    for (const [model, changed] of changes) {
      model.dirty = false;
      // New places redraw a mark whole, and a change of its words would do so once more.
      const { x, y, ...rest } = changed;
      if (x || y) Object.assign(model.attributes, rest);
      if (x || y) model.set({ ...(x && { x }), ...(y && { y }) });
      else model.set(rest);
    }
  }

  async function mount() {
    const view = (parts.view = await manager.create_view(parts.figure));
    holder.prepend(view.el);
    view.trigger("displayed");
    // bqplot follows a change of marks only once it has drawn them, and gives no other sign of that.
    while (!view.rendered && view.el.parentNode) await new Promise((resume) => setTimeout(resume));
  }

  async function close() {
    const [models, view] = [made.reverse(), parts?.view];
    marks.clear();
    [made, parts] = [[], null];
    for (const model of models) {
      // bqplot calls its tooltips attached while they are off the page, and JupyterLab then fails to detach them.
      for (const { luminoWidget: widget } of await Promise.all(Object.values(model.views))) {
        if (widget?.isAttached && !widget.node.isConnected) widget.processMessage({ type: "after-detach" });
      }
      model.close();
      model.trigger("comm:close");
    }
    view?.el.remove();
  }

  async function show(axes, wanted, hover) {
    if (parts && !sameValue(parts.logs, axes.map(({ log }) => log))) await close();
    parts ??= await createParts(axes);
    for (const mark of wanted) if (!marks.has(mark.look)) await createMark(mark);
    parts.tooltip.set({ fields: hover ? ["name", ...(HAS_COMMA ? ["across", "up"] : ["x", "y"])] : ["name"], labels: ["", ...axes.map(({ label }) => label)] });
    update(axes, wanted);
    const stacked = [...marks.values()].sort((one, other) => one.level - other.level).map(({ model }) => model);
    parts.figure.set(differing(parts.figure, { marks: stacked }));
    if (!parts.view) await mount();
    await Promise.all(parts.view.mark_views?.views ?? []);
  }

  /** By itself, bqplot would take a new size only after a pause. */
  const resize = () => parts?.view?.relayout();
  return { show, resize, close };
}
