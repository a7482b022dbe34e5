// Zooming and panning. What is on show is kept in the axes' own numbers, so that it stays put when a reading changes.

const CLOSEST = 1 / 200;
const ZOOM_STEP = 1.5;

function roundTicks([low, high], most) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = decade * [1, 2, 5, 10, 20].find((digit) => digit * decade * most >= high - low);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** An axis cut to a range. Categories keep their own ticks, and so does a logarithmic axis while enough are left. */
function axisOver(axis, range, most) {
  const kept = axis.ticks.map((tick, i) => [tick, axis.texts[i]]).filter(([tick]) => tick >= range[0] && tick <= range[1]);
  // Given no ticks, bqplot would number the categories.
  if (axis.named && !kept.length) kept.push([range[0], ""]);
  if (axis.named || (axis.log && kept.filter(([, text]) => text).length >= 2)) {
    return { ...axis, range, ticks: kept.map(([tick]) => tick), texts: kept.map(([, text]) => text) };
  }
  return { ...axis, range, ticks: roundTicks(range, axis.log ? 5 : most), texts: [] };
}

/** The part of a chart that is on show. Places and moves are shares of the frame, from the left and from the bottom. */
function createZoom(changed) {
  let [whole, ranges, subject] = [[], [null, null], null];

  function move(factors, about, by) {
    ranges = whole.map(({ log, range }, i) => {
      const [forth, back] = log ? [Math.log, Math.exp] : [Number, Number];
      const [[first, last], [low, high]] = [range.map(forth), (ranges[i] ?? range).map(forth)];
      const span = Math.max((high - low) / factors[i], (last - first) * CLOSEST);
      if (span > 0.999 * (last - first)) return null;
      const start = Math.max(first, Math.min(low + (high - low - span) * about[i] + span * by[i], last - span));
      return [back(start), back(start + span)];
    });
    changed();
  }

  return {
    /** The zoom is let go for other quantities or other people's readings, and when it has nothing left to show. */
    follow(axes, stamp) {
      const next = JSON.stringify([stamp, axes.map(({ label, log }) => [label, log])]);
      const lost = ranges.some((range, i) => range && (range[0] >= axes[i].range[1] || range[1] <= axes[i].range[0]));
      if (lost || next !== subject) ranges = [null, null];
      [whole, subject] = [axes, next];
    },
    axes: (most) => whole.map((axis, i) => (ranges[i] ? axisOver(axis, ranges[i], most[i]) : axis)),
    inside: (...place) => ranges.every((range, i) => !range || (place[i] >= range[0] && place[i] <= range[1])),
    isWhole: () => !ranges.some(Boolean),
    scale: (factor, about = [0.5, 0.5], along = [true, true]) => move(along.map((on) => (on ? factor : 1)), about, [0, 0]),
    pan: (...by) => move([1, 1], [0, 0], by),
    reset: () => move([0, 0], [0, 0], [0, 0]),
  };
}

/** Each is a button's face and name, its keys, and what it does. */
function zoomActions(zoom) {
  return [
    ["+", say("Zoom in"), ["+", "="], () => zoom.scale(ZOOM_STEP)],
    ["−", say("Zoom out"), ["-"], () => zoom.scale(1 / ZOOM_STEP)],
    ["←", say("Move left"), ["ArrowLeft"], () => zoom.pan(-0.2, 0)],
    ["→", say("Move right"), ["ArrowRight"], () => zoom.pan(0.2, 0)],
    ["↑", say("Move up"), ["ArrowUp"], () => zoom.pan(0, 0.2)],
    ["↓", say("Move down"), ["ArrowDown"], () => zoom.pan(0, -0.2)],
    [say("Show all"), say("Show all"), ["0", "Home"], zoom.reset],
  ];
}

/** The wheel, dragging and pinching. What would change nothing is left to the notebook, which then scrolls. */
function zoomByPointer(plot, zoom, margin, { isLarge, isTrue }) {
  const pointers = new Map();
  let dragged = false;

  function placeOf({ clientX, clientY }) {
    const { left, bottom, width, height } = plot.getBoundingClientRect();
    return [
      (clientX - left - margin.left) / (width - margin.left - margin.right),
      (bottom - margin.bottom - clientY) / (height - margin.top - margin.bottom),
    ];
  }

  function turn(event) {
    if (!isLarge() || !event.deltaY || (event.deltaY > 0 && zoom.isWhole())) return;
    event.preventDefault();
    const [place, pixels] = [placeOf(event), event.deltaY * (event.deltaMode ? 40 : event.ctrlKey ? 4 : 1)];
    // Over the numbers of one axis, only that axis is zoomed.
    const along = place.map((share) => share >= 0 || isTrue());
    zoom.scale(ZOOM_STEP ** Math.max(-1, Math.min(-pixels / 150, 1)), place, along);
  }

  function drag(event) {
    const before = pointers.get(event.pointerId);
    if (!before || !event.buttons) return pointers.delete(event.pointerId);
    const apart = (one, other) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
    // A click on a reading is seldom quite still.
    if (!dragged && apart(before, event) < 5) return;
    const other = [...pointers.values()].find((each) => each !== before);
    pointers.set(event.pointerId, event);
    plot.setPointerCapture(event.pointerId);
    dragged = true;
    if (other) zoom.scale(apart(event, other) / apart(before, other) || 1, placeOf(other));
    else zoom.pan(...placeOf(before).map((share, i) => share - placeOf(event)[i]));
  }

  plot.addEventListener("wheel", turn, { passive: false });
  plot.onpointerdown = (event) => {
    if (!pointers.size) dragged = false;
    if (isLarge() && event.button === 0 && event.target.closest(".bqplot")) pointers.set(event.pointerId, event);
  };
  plot.onpointermove = (event) => void drag(event);
  plot.onpointerup = plot.onpointercancel = ({ pointerId }) => void pointers.delete(pointerId);
  plot.ondblclick = () => zoom.isWhole() || zoom.reset();
}
