// A layer that lies exactly on the plotting area of the chart below a widget.

function overlayFor(el) {
  const layer = div("overlay");
  adopt(layer);
  let timer = null;
  /** The chart is drawn some time after the widget, and anew whenever it comes back. */
  layer.attach = (margin, attempts = 600) => {
    clearTimeout(timer);
    layer.style.inset = ["top", "right", "bottom", "left"].map((side) => `${margin[side]}px`).join(" ");
    const chart = el.closest(".labkit-charted")?.querySelector(".labkit-chart > .bqplot");
    if (chart && layer.parentNode !== chart) chart.append(layer);
    if (!chart && attempts) timer = setTimeout(() => layer.attach(margin, attempts - 1), 100);
  };
  return layer;
}

function shareOf(value, [low, high]) {
  return (value - low) / (high - low);
}
