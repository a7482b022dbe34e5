// How a guide looks in one view. It is all classes and buttons, so nothing of it is written into the notebook.

function addButton(cell, className, onclick) {
  const button = Object.assign(document.createElement("button"), { type: "button", className, onclick });
  button.dataset.lmSuppressShortcuts = "true";
  button.addEventListener("keydown", (event) => ["Enter", " "].includes(event.key) && event.stopPropagation());
  return cell.node.appendChild(button);
}

export function arrange(panel, guide) {
  // The cells whose code, or whose fold, the reader has asked for.
  const revealed = new WeakSet();
  const unfolded = new WeakSet();
  const buttons = new WeakMap();

  /** A cell's one button of this class, which puts the cell into `chosen` and takes it out again. */
  function toggle(cell, className, chosen, isWanted) {
    if (!buttons.has(cell)) buttons.set(cell, {});
    const own = buttons.get(cell);
    if (!isWanted) {
      own[className]?.remove();
      return void delete own[className];
    }
    own[className] ??= addButton(cell, className, () => {
      if (!chosen.delete(cell.model)) chosen.add(cell.model);
      if (chosen === unfolded) guide.unfold();
      draw();
    });
    own[className].setAttribute("aria-expanded", chosen.has(cell.model));
    return own[className];
  }

  function draw() {
    if (panel.isDisposed) return;
    panel.node.dataset.labkit = guide.state;
    let first = null;
    for (const cell of panel.content.widgets) {
      const step = guide.steps.get(cell.model) ?? {};
      if (step.title) first = cell.model;
      cell.toggleClass("labkit-folded", Boolean(step.folded) && !unfolded.has(first));
      cell.toggleClass("labkit-no-code", Boolean(step.hide_code) && !revealed.has(cell.model));
      cell.toggleClass("labkit-runs", Boolean(step.run));
      if (step.run === "widget") cell.node.dataset.labkitWaiting = guide.words.waiting;
      const code = toggle(cell, "labkit-code-button", revealed, step.hide_code);
      if (code) Object.assign(code, { textContent: guide.words.code, title: guide.words.about_code });
      const fold = toggle(cell, "labkit-fold-button", unfolded, step.title);
      if (fold) Object.assign(fold, { textContent: step.title, title: guide.words.folded });
    }
  }

  guide.addEventListener("change", draw);
  draw();
}
