// A trace's buttons, and its cursors, which move by dragging or by the arrow keys.

const CHUNK = 4 * 2 ** 20;
const KEYS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -20, PageUp: 20 };

function render({ model, el }) {
  const [bar, tools] = [div("bar"), div("bar")];
  const [alertBox, progress] = [make("div"), make("div", { role: "status", className: "labkit-quiet" })];
  const layer = overlayFor(el, followChart);
  const handles = new Map();
  let answered = null;
  const link = connect(model, el, (view) => {
    rebuild(bar, [view.names, view.chosen, view.example, view.scope], () => opening(view));
    rebuild(tools, [view.zoom, view.cycles, view.moved], () => view.ranges && measuring(view));
    drawAlerts(alertBox, view, link);
    placeCursors(view);
    answered?.(view);
  });

  function opening(view) {
    const picker = make("input", { type: "file", hidden: true, multiple: true, "aria-label": say("Trace files") });
    picker.onchange = async () => {
      for (const file of [...picker.files]) if (!(await upload(file, view.limit))) break;
      picker.value = progress.textContent = "";
    };
    return [
      make("strong", {}, say("Traces")),
      button(say("Open a trace"), () => picker.click(), { className: "labkit-main", key: "open" }),
      picker,
      view.scope && button(say("Capture from the oscilloscope"), () => link.send("capture", {}, [], 130000)),
      view.names?.length > 0
        ? [
            menu(say("Trace"), [...view.names.entries()], view.chosen, (index) => link.send("choose", { index })),
            button(say("Remove"), () => link.send("remove")),
          ]
        : make("span", { className: "labkit-quiet" }, say("There is no trace yet. Open a file, or take one in the simulator.")),
      view.example && make("span", { className: "labkit-stamp" }, say("Example")),
    ];
  }

  function measuring(view) {
    const label = say("Periods between the cursors");
    return [
      menu(say("Show"), view.zooms, view.zoom, (zoom) => link.send("zoom", { zoom })),
      make("label", {}, label, textBox(label, view.cycles, (text) => link.send("cycles", { text }), { size: 3 })),
      button(say("Automatic cursors"), () => link.send("automatic"), { disabled: !view.moved }),
      button(say("Send to the table"), () => link.send("send"), { className: "labkit-main" }),
      make("span", { className: "labkit-quiet" }, say("Drag a cursor, or Tab to it and use the arrow keys.")),
    ];
  }

  /** A file past the limit is refused on its size alone, so none of it is sent. */
  async function upload(file, limit) {
    const { name, size } = file;
    let offset = 0;
    do {
      progress.textContent = say("Opening {name}: {share} %", { name, share: Math.round((100 * offset) / (size || 1)) });
      const piece = size && size <= limit ? [await file.slice(offset, offset + CHUNK).arrayBuffer()] : [];
      const view = await new Promise((resolve) => {
        answered = resolve;
        link.send("chunk", { name, offset, size }, piece, 60000);
      });
      if (view.refused) return false;
    } while ((offset += CHUNK) < size);
    return true;
  }

  function placeCursors(view) {
    const cursors = view.cursors ?? [];
    for (const [key, handle] of handles) handle.hidden = !cursors.some((cursor) => cursor.key === key);
    for (const cursor of cursors) {
      if (!handles.has(cursor.key)) handles.set(cursor.key, layer.appendChild(newHandle(cursor)));
      const handle = handles.get(cursor.key);
      handle.axis = cursor.time ? 0 : 1;
      handle.range = layer.ranges(view.ranges)[handle.axis];
      if (!handle.held) handle.put(cursor.value);
    }
    if (view.ranges) layer.attach(view.margin);
  }

  function followChart() {
    for (const handle of handles.values()) {
      handle.range = layer.ranges()[handle.axis];
      handle.put(handle.value);
    }
  }

  function newHandle({ key, label, unit, time }) {
    const tag = make("span");
    const orientation = time ? "horizontal" : "vertical";
    const properties = { role: "slider", tabIndex: 0, "aria-label": label, "aria-orientation": orientation };
    const handle = make("div", { className: "labkit-cursor", "data-cursor": key, ...properties }, tag);
    const within = (value) => Math.min(Math.max(value, handle.range[0]), handle.range[1]);
    let timer = null;
    const commit = () => {
      handle.held = false;
      link.send("cursor", { key, value: handle.value });
    };
    // A cursor outside the stretch on show waits at its edge.
    handle.put = (value) => {
      handle.value = value;
      const text = `${localized(value.toFixed(time ? 1 : 2))} ${unit}`;
      handle.style[time ? "left" : "bottom"] = `${100 * shareOf(within(value), handle.range)}%`;
      handle.dataset.outside = String(within(value) !== value);
      handle.dataset.late = String(time && shareOf(value, handle.range) > 0.8);
      tag.textContent = `${label} ${text}`;
      const aria = { valuenow: value, valuetext: text, valuemin: handle.range[0], valuemax: handle.range[1] };
      for (const [name, content] of Object.entries(aria)) handle.setAttribute(`aria-${name}`, content);
    };
    const pointed = (event) => {
      const box = layer.getBoundingClientRect();
      const share = time ? (event.clientX - box.left) / box.width : (box.bottom - event.clientY) / box.height;
      return handle.range[0] + share * (handle.range[1] - handle.range[0]);
    };
    handle.onpointerdown = (down) => {
      down.preventDefault();
      handle.focus({ preventScroll: true });
      handle.setPointerCapture(down.pointerId);
      const grip = within(handle.value) - pointed(down);
      handle.onpointermove = (move) => {
        handle.held = true;
        handle.put(within(pointed(move) + grip));
      };
    };
    handle.onlostpointercapture = () => {
      handle.onpointermove = null;
      if (handle.held) commit();
    };
    handle.onkeydown = (event) => {
      if (!(event.key in KEYS)) return;
      event.preventDefault();
      const step = 10 ** Math.floor(Math.log10((handle.range[1] - handle.range[0]) / 500));
      handle.held = true;
      handle.put(within(handle.value + KEYS[event.key] * step * (event.shiftKey ? 10 : 1)));
      el.dataset.busy = "true";
      clearTimeout(timer);
      timer = setTimeout(commit, 200);
    };
    return handle;
  }

  el.append(bar, tools, progress, link.waiting, alertBox);
  link.update();
}

export default { render };
