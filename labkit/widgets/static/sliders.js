// Sliders for a practical's constants, with the results and the findings that they move.

function render({ model, el }) {
  const [readout, alertBox] = [div("readout"), make("div")];
  const board = sliderBoard((values) => link.send("slide", { values }));
  const link = connect(model, el, (view) => {
    board.show(view.sliders ?? []);
    rebuild(readout, [view.results, view.moved], () => [
      (view.results ?? []).map(([label, value]) => make("span", {}, `${label} `, make("strong", {}, value))),
      button(say("Reset"), () => link.send("reset"), { disabled: !view.moved, title: say("Back to the rig's values") }),
    ]);
    drawAlerts(alertBox, view, link);
  });

  el.classList.add("labkit-named");
  el.append(board.element, readout, link.waiting, alertBox);
  link.update();
}

export default { render };
