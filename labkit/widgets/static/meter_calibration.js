// A result that calibrates a meter, and a button that saves it.

function render({ model, el }) {
  const [result, meter, objection, alertBox] = [make("div"), div("quiet"), div("quiet"), make("div")];
  const save = button(say("Save in the rig file"), () => link.send("save", {}, [], 30000));
  const download = button(say("Download the values"), () => link.send("download"));
  const link = connect(model, el, (view) => {
    const empty = say("There is no result to save yet. Your course may ask for the check first.");
    assign(result, "textContent", view.result || empty);
    assign(meter, "textContent", view.meter);
    assign(objection, "textContent", view.objection);
    assign(save, "disabled", !view.result || Boolean(view.objection));
    assign(download, "disabled", !view.result);
    drawAlerts(alertBox, view, link);
  });

  el.classList.add("labkit-card");
  const title = make("strong", {}, say("For the rig file"));
  el.append(title, result, meter, objection, div("bar", save, download, link.waiting), alertBox);
  link.update();
}

export default { render };
