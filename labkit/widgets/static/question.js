// A written answer, saved shortly after each keystroke.

function render({ model, el }) {
  const box = make("textarea", { rows: 3 });
  const [title, state, alertBox] = [make("strong"), make("span", { className: "labkit-quiet" }), make("div")];
  let timer = null;
  const link = connect(model, el, (view) => {
    assign(title, "textContent", view.title);
    box.setAttribute("aria-label", view.title);
    if (timer === null && !view.refused) assign(box, "value", view.text);
    const safe = timer === null && view.text && !view.refused && view.trouble?.kind !== "unsaved";
    assign(state, "textContent", safe ? say("Saved") : "");
    drawAlerts(alertBox, view, link);
  });
  const commit = () => {
    if (timer === null) return;
    clearTimeout(timer);
    timer = null;
    link.send("answer", { text: box.value });
  };
  box.oninput = () => {
    state.textContent = "";
    timer ??= setTimeout(commit, 500);
  };
  box.onblur = commit;
  el.classList.add("labkit-card");
  el.append(div("bar", title, state), box, link.waiting, alertBox);
  link.update();
}

export default { render };
