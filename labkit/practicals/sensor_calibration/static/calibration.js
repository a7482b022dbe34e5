// Each fitted line, the sensor that it is for, and a button that saves it.

function render({ model, el }) {
  const [list, reasons, alertBox] = [make("table", { className: "labkit-list" }), div("quiet"), make("div")];
  const download = button(say("Download the lines"), () => link.send("download"));
  const link = connect(model, el, (view) => {
    rebuild(list, [view.lines, view.known], () => view.lines.map((line) => row(line, view.known)));
    const objections = new Set(view.lines.map((line) => line.objection));
    const empty = say("There is no line yet. Each sensor needs three points, and your course may ask for the check first.");
    assign(reasons, "textContent", view.lines.length ? [...objections].join(" ") : empty);
    assign(download, "disabled", !view.lines.length);
    drawAlerts(alertBox, view, link);
  });

  function row({ kind, title, line, name, objection, findings }, known) {
    const label = say("{title}: sensor in the rig file", { title });
    const choose = (name) => link.send("name", { kind, name });
    const names = [...new Set([name, ...known])].map((each) => [each, each || say("Which sensor?")]);
    const cells = [
      title,
      line,
      findings && make("span", { className: "labkit-stamp" }, findings),
      known.length ? menu(label, names, name, choose) : textBox(label, name, choose, { size: 12 }),
      button(say("Save"), () => link.send("save", { kind }, [], 30000), {
        disabled: Boolean(objection),
        "aria-label": say("Save: {title}", { title }),
      }),
    ];
    return make("tr", {}, cells.map((cell) => make("td", {}, cell)));
  }

  el.classList.add("labkit-card");
  el.append(make("strong", {}, say("Lines for the rig file")), list, reasons, download, link.waiting, alertBox);
  link.update();
}

export default { render };
