// The group's names, the report and the work file.

function render({ model, el }) {
  const [names, reminders, buttons, alertBox] = [div("bar"), div("quiet"), div("bar"), make("div")];
  const standIn = {
    plan: (op, details) => (op === "names" ? { edit: (work) => EDITS.names(work, details) } : null),
    show: (view, work) => ({ ...view, names: work.names, reminders: [] }),
  };
  const link = connect(model, el, draw, standIn);

  function draw(view) {
    const commit = (text) => link.send("names", { text });
    const report = (label, kind, className = "") =>
      button(label, () => link.send("report", { kind }, [], 30000), { className, disabled: view.locked });
    rebuild(names, view.names, () => [
      make("strong", {}, say("Names")),
      textBox(say("Names"), view.names, commit, { size: 60, placeholder: say("Everyone in your group, separated by semicolons") }),
    ]);
    assign(reminders, "textContent", view.reminders.join(" "));
    rebuild(buttons, view.locked, () => [
      button(say("Download the hand-in"), () => link.send("hand_in", {}, [], 30000), {
        className: "labkit-main",
        title: say("One zip file with the PDF report and the work file"),
      }),
      report(say("Report as PDF"), "pdf"),
      report(say("Report as HTML"), "html"),
      report(say("Report as xlsx"), "xlsx"),
      button(say("Work file"), () => link.send("download_work")),
      link.downloaded,
    ]);
    drawAlerts(alertBox, view, link);
  }

  el.classList.add("labkit-card");
  el.append(names, reminders, buttons, link.waiting, alertBox);
  link.update();
}

export default { render };
