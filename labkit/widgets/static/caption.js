// What stands above and below one chart.

const SHAPES = {
  circle: "M7 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  square: "M7.5-3.5h7v7h-7z",
  diamond: "M11-5.5l4 5.5l-4 5.5l-4-5.5z",
  "triangle-up": "M11-4.5l4.5 8h-9z",
  "triangle-down": "M11 4.5l4.5-8h-9z",
  cross: "M9.5-4.5h3v3h3v3h-3v3h-3v-3h-3v-3h3z",
};
const DASHES = { solid: "none", dashed: "6 4", dotted: "2 3" };

function key({ label, colour, marker, dash, hollow, tint }) {
  const svg = makeSvg("svg", { viewBox: "0 -7 22 14" });
  const path = svg.appendChild(makeSvg("path", { d: marker ? SHAPES[marker] : "M0 0h22" }));
  const fill = marker && !hollow ? colour : "none";
  Object.assign(path.style, { stroke: colour, fill, strokeWidth: marker ? 1.3 : 2, strokeDasharray: DASHES[marker ? "solid" : dash] });
  if (tint) {
    path.setAttribute("d", "M3-5h16v10h-16z");
    Object.assign(path.style, { stroke: "none", fill: colour, fillOpacity: tint });
  }
  return make("span", {}, svg, label);
}

function render({ model, el }) {
  const [top, legend, notes] = [div("top"), div("legend"), div("notes")];
  const link = connect(model, el, (view) => {
    const act = (op, label, pressed, title) =>
      button(label, () => link.send(op), {
        title,
        key: op,
        "data-op": op,
        "aria-label": say("{label}: {title}", { label, title: view.title }),
        ...(pressed === null ? {} : { "aria-pressed": String(pressed) }),
      });
    rebuild(top, [view.title, view.stamp, view.fitted, view.residuals, view.pinned], () => [
      make("strong", { title: view.title }, view.title),
      view.stamp && make("span", { className: "labkit-stamp" }, view.stamp),
      (view.fitted || view.residuals) && act("residuals", say("Residuals"), view.residuals, say("Each point minus the curve")),
      act("pin", say("Pin"), view.pinned, say("Keep this chart next to the table")),
      act("svg", "SVG", null, say("Download this chart")),
      act("png", "PNG", null, say("Download this chart")),
    ]);
    rebuild(legend, view.legend, () => view.legend.map(key));
    assign(notes, "textContent", view.notes.join("\n"));
    place();
  });

  /** The box around the caption is what the gallery orders, and it may be built a moment after this. */
  function place(attempts = 200) {
    const [box, { key, order }] = [el.closest(".labkit-chart"), JSON.parse(model.get("view"))];
    if (!box) return attempts && setTimeout(place, 50, attempts - 1);
    assign(box.style, "order", String(order));
    assign(box.dataset, "chart", key);
  }

  link.acknowledges = false;
  el.classList.add("labkit-caption");
  el.append(top, legend, notes);
  link.update();
  if (JSON.parse(model.get("view")).seen === false) link.send("seen");
}

export default { render };
