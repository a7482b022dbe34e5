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

function legendKey({ kind, label, shades, marker, dash = "solid", hollow, tint }) {
  const [svg, colour] = [makeSvg("svg", { viewBox: "0 -7 22 14" }), themed(shades)];
  const path = svg.appendChild(makeSvg("path", { d: marker ? SHAPES[marker] : "M0 0h22" }));
  const fill = marker && !hollow ? colour : "none";
  Object.assign(path.style, { stroke: colour, fill, strokeWidth: marker ? 1.3 : 2, strokeDasharray: DASHES[dash] });
  if (kind === "area") {
    path.setAttribute("d", "M3-5h16v10h-16z");
    Object.assign(path.style, { stroke: "none", fill: colour, fillOpacity: tint });
  }
  return make("span", {}, svg, label);
}

/** `chosen` says which of the buttons that stay down are down, and `perform` takes the name of any that is pressed. */
function createCaption(perform) {
  const [top, legend, notes] = [div("top"), div("legend"), div("notes")];

  function show({ title, stamp, residuals, ...chart }, chosen) {
    const act = (op, label, help) =>
      button(label, () => perform(op), {
        title: help,
        key: op,
        "data-op": op,
        "aria-label": say("{label}: {title}", { label, title }),
        ...(op in chosen && { "aria-pressed": String(chosen[op]) }),
      });
    rebuild(top, [title, stamp, Boolean(residuals), chosen], () => [
      make("strong", { title }, title),
      div("actions", [
        stamp && make("span", { className: "labkit-stamp" }, stamp),
        act("large", say("Enlarge"), say("Show this chart at the full width, where it can be zoomed")),
        residuals && act("residuals", say("Residuals"), say("Each point minus the curve")),
        act("pin", say("Pin"), say("Keep this chart next to the table")),
        act("svg", "SVG", say("Download this chart")),
        act("png", "PNG", say("Download this chart")),
      ]),
    ]);
    rebuild(legend, chart.legend, () => chart.legend.map(legendKey));
    assign(notes, "textContent", chart.notes.join("\n"));
  }

  return { top, legend, notes, show };
}
