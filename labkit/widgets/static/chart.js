// One chart of a gallery: its caption, its figure and that of its residuals, and how large it is shown.

/** `take` keeps the caption up to date. The figures are `stale` from then until the gallery calls `draw`. */
function createChart(key, gallery) {
  const chosen = { large: false, residuals: false, pin: false };
  const [plot, strip, tools] = [div("plot"), div("residuals"), div("zoom")];
  const [figure, residuals] = [createFigure(plot, gallery), createFigure(strip, gallery)];
  const [caption, zoom] = [createCaption(perform), createZoom(outdate)];
  const actions = zoomActions(zoom);
  const box = gallery.bare ? div("chart", plot) : div("chart", caption.top, tools, plot, strip, caption.legend, caption.notes);
  const chart = { box, frames: [plot, strip], stale: true, pinned: 0, take, draw, close };
  let [given, work] = [null, Promise.resolve()];

  function take(next) {
    given = next;
    const { title, stamp, equal, order, drawing } = given.chart;
    zoom.follow(drawing.axes, stamp);
    caption.show(given.chart, chosen);
    box.classList.toggle("labkit-true", equal);
    box.classList.toggle("labkit-large", chosen.large);
    assign(box.style, "order", String(chart.pinned ? -chart.pinned : order));
    assign(strip, "hidden", !chosen.residuals || !given.chart.residuals);
    assign(plot, "tabIndex", chosen.large ? 0 : -1);
    assign(plot, "ariaLabel", title);
    outdate();
  }

  function outdate() {
    box.dataset.stale = chart.stale = true;
    box.classList.toggle("labkit-zoomed", !zoom.isWhole());
    rebuild(tools, chosen.large, () => chosen.large && zoomTools());
    gallery.wake();
  }

  function zoomTools() {
    const label = (name) => say("{label}: {title}", { label: name, title: given.chart.title });
    return [
      actions.map(([face, name, , act]) => button(face, act, { title: name, "aria-label": label(name) })),
      make("span", { className: "labkit-quiet" }, say("The wheel or two fingers zoom, and dragging moves the chart.")),
    ];
  }

  async function redraw() {
    const { chart: drawn, numbers, hover, edition } = given;
    const axes = zoom.axes([10, 8]);
    await figure.show(axes, marksOf(drawn.drawing.layers, numbers, zoom.inside), hover);
    if (!strip.hidden && drawn.residuals) {
      const across = (x) => x >= axes[0].range[0] && x <= axes[0].range[1];
      await residuals.show([axes[0], drawn.residuals.axes[1]], marksOf(drawn.residuals.layers, numbers, across), hover);
    } else residuals.close();
    box.dataset.stale = chart.stale;
    box.dataset.drawn = edition;
    plot.ranges = axes.map(({ range }) => range);
    plot.dispatchEvent(new Event("labkit-drawn"));
  }

  function draw() {
    chart.stale = false;
    return (work = work.then(redraw).catch(reportError));
  }

  function perform(op) {
    if (!(op in chosen)) return gallery.download(op, key);
    chosen[op] = !chosen[op];
    if (op === "pin") chart.pinned = chosen.pin ? ++gallery.pins : 0;
    // A small chart has no means to zoom out, and would hide new readings.
    if (!chosen.large) zoom.reset();
    take(given);
    if (op !== "large") return;
    for (const each of [figure, residuals]) each.resize();
    box.scrollIntoView({ block: "nearest" });
  }

  function close() {
    box.remove();
    work = work.then(() => [figure, residuals].forEach((each) => each.close()));
  }

  box.addEventListener("keydown", (event) => {
    if (!chosen.large || event.ctrlKey || event.metaKey || event.altKey) return;
    const act = event.key === "Escape" ? () => perform("large") : actions.find(([, , keys]) => keys.includes(event.key))?.[3];
    if (act) event.preventDefault();
    act?.();
  });
  zoomByPointer(plot, zoom, gallery.margin, { isLarge: () => chosen.large, isTrue: () => given.chart.equal });
  plot.role = "group";
  if (!gallery.bare) box.dataset.chart = key;
  return chart;
}
