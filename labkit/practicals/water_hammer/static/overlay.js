// A layer that lies exactly on the plotting area of the chart below a widget.

/** `redrawn` is called whenever the chart may have been zoomed. */
function overlayFor(el, redrawn) {
  const layer = div("overlay");
  adopt(layer);
  let timer = null;
  /** The chart is drawn some time after the widget, and anew whenever it comes back. */
  layer.attach = (margin, attempts = 600) => {
    clearTimeout(timer);
    layer.style.inset = ["top", "right", "bottom", "left"].map((side) => `${margin[side]}px`).join(" ");
    const chart = el.closest(".labkit-charted")?.querySelector(".labkit-plot");
    if (chart && layer.parentNode !== chart) {
      chart.append(layer);
      chart.addEventListener("labkit-drawn", redrawn);
    }
    if (!chart && attempts) timer = setTimeout(() => layer.attach(margin, attempts - 1), 100);
  };
  /** The ranges on show, which are the `whole` ones until the chart is drawn. */
  layer.ranges = (whole) => layer.parentNode?.ranges ?? whole;
  return layer;
}

function shareOf(value, [low, high]) {
  return (value - low) / (high - low);
}
