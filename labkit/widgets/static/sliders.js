// Sliders for a practical's constants, with the results and the findings that they move.

function render({ model, el }) {
  const [readout, alertBox] = [div("readout"), make("div")];
  const board = sliderBoard((values) => link.send("slide", { values }));
  const link = connect(model, el, (view) => {
    board.show(view.sliders ?? []);
    rebuild(readout, [view.results, view.moved, view.trying], () => [
      (view.results ?? []).map(([label, value]) => make("span", {}, `${label} `, make("strong", {}, value))),
      make("span", { role: "status", style: "margin-left: auto" }, view.trying ? say("Only tried: not in your form, check or report.") : ""),
      div(
        "bar",
        button(say("Keep these values"), () => link.send("keep"), { disabled: !view.trying, title: say("Put them into your work") }),
        button(say("Reset"), () => link.send("reset"), { disabled: !view.moved, title: say("Back to the values in the form's Rig tab") }),
      ),
    ]);
    drawAlerts(alertBox, view, link);
  });

  el.classList.add("labkit-named");
  el.append(board.element, readout, link.waiting, alertBox);
  link.update();
}

export default { render };
