// The surge simulator's choices and buttons, around its sliders and its animation.

function render({ model, el }) {
  const [bar, alertBox] = [div("bar"), make("div")];
  const board = sliderBoard((values) => link.send("slide", { values }));
  const playhead = div("playhead");
  const layer = overlayFor(el, () => placePlayhead(now));
  let [ranges, now] = [null, 0];
  const wave = waveAnimation(placePlayhead);
  const link = connect(model, el, (view) => {
    board.show(view.sliders ?? []);
    drawAlerts(alertBox, view, link);
    if (!(ranges = view.ranges)) return;
    rebuild(bar, [view.event, view.sensor, view.under, view.names], () => choices(view));
    wave.load(view.frames);
    layer.attach(view.margin);
  });

  function placePlayhead(time) {
    const share = shareOf((now = time), layer.ranges(ranges)[0]);
    playhead.style.left = `${100 * share}%`;
    playhead.hidden = share < 0 || share > 1;
  }

  function choices(view) {
    const traces = [["", say("No trace")], ...view.names.map((name) => [name, name])];
    return [
      make("strong", {}, say("Simulator")),
      menu(say("Event"), view.events, view.event, (event) => link.send("event", { event })),
      menu(say("Sensor"), view.sensors, view.sensor, (sensor) => link.send("sensor", { sensor })),
      menu(say("Compare with"), traces, view.under, (name) => link.send("under", { name })),
      button(say("Set as that run"), () => link.send("match"), { disabled: !view.under }),
      button(say("Take a simulated trace"), () => link.send("take"), { className: "labkit-main" }),
      button(say("Download one"), () => link.send("download"), { title: say("A simulated trace as a CSV file") }),
    ];
  }

  layer.append(playhead);
  el.append(bar, board.element, link.waiting, alertBox, wave.element);
  link.update();
}

export default { render };
