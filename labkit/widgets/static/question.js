// A written answer, saved shortly after each keystroke.

function render({ model, el }) {
  const box = make("textarea", { rows: 3 });
  const [title, state, alertBox] = [make("strong"), make("span", { className: "labkit-quiet" }), make("div")];
  let timer = null;
  const standIn = {
    plan: (op, details, view) => (op === "answer" ? { edit: (work) => EDITS.answer(work, details, view) } : null),
    show: (view, work) => ({ ...view, text: work.answers[view.key]?.text ?? "" }),
  };
  const link = connect(model, el, draw, standIn);

  function draw(view) {
    assign(title, "textContent", view.title);
    box.setAttribute("aria-label", view.title);
    if (timer === null && !view.refused) assign(box, "value", view.text);
    assign(state, "hidden", !view.text || Boolean(view.refused));
    drawAlerts(alertBox, view, link);
  }

  const commit = () => {
    if (timer === null) return;
    clearTimeout(timer);
    timer = null;
    link.send("answer", { text: box.value });
  };
  box.oninput = () => (timer ??= setTimeout(commit, 500));
  Object.assign(box, { commit, onblur: commit, draft: () => timer !== null && link.send("answer", { text: box.value }) });
  state.append(link.standing);
  el.classList.add("labkit-card");
  el.append(div("bar", title, state), box, link.waiting, alertBox);
  link.update();
}

export default { render };
