// A new kernel makes each widget anew. The page must not jump then, nor keystrokes go astray.

// Long enough for a widget to be drawn again.
const REDRAW_MS = 5000;
const TYPING_PAUSE_MS = 2000;
const TEXT_BOX = "input[type=text], textarea";

const tick = () => new Promise((done) => setTimeout(done, 50));
const tabOf = (area) => area.querySelector("[role=tab][aria-selected=true]")?.textContent;

/** Returns what a guide awaits of this view: before it runs, and before it replaces the output of a cell. */
export function keepPlace(panel) {
  // `entry` is the box that is half filled. A dialog may take its focus and give it back.
  let [typedAt, entry] = [-Infinity, null];
  const hasPaused = () => performance.now() - typedAt > TYPING_PAUSE_MS;
  const listen = (name, react) => panel.node.addEventListener(name, react, { capture: true });
  listen("input", ({ target }) => (entry = target));
  listen("focusin", ({ target }) => target === entry || (entry = null));
  listen("keydown", ({ key }) => {
    typedAt = performance.now();
    if (key === "Enter") entry = null;
  });

  /** Keys are dropped meanwhile, a whole run of them at a time: Tab and Enter would press the new form's buttons. */
  async function refocus(area, old) {
    const [tab, began, listening] = [tabOf(area), performance.now(), new AbortController()];
    const options = { capture: true, signal: listening.signal };
    const drop = (event) => {
      typedAt = performance.now();
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    window.addEventListener("keydown", drop, options);
    window.addEventListener("pointerdown", () => listening.abort(), options);
    while (!listening.signal.aborted) {
      const heir = [...area.querySelectorAll(TEXT_BOX)].find((box) => box !== old && box.ariaLabel === old.ariaLabel);
      if (hasPaused() && (heir || performance.now() - began > 2 * REDRAW_MS)) {
        if (tabOf(area) === tab) heir?.focus({ preventScroll: true });
        listening.abort();
      }
      await tick();
    }
  }

  /** Entries that no kernel has taken stay before the typist. The new widgets offer them, once the focus has left. */
  function isInUse() {
    const area = panel.node.contains(document.activeElement) && document.activeElement.closest(".jp-OutputArea");
    return area && (document.activeElement === entry || !hasPaused() || area.querySelector("[data-busy=true]"));
  }

  async function untilFree() {
    while (isInUse()) await tick();
  }

  async function beforeReplacing(model) {
    const area = panel.content.widgets?.find((cell) => cell.model === model)?.outputArea.node;
    if (!area || !model.outputs.length) return;
    await untilFree();
    if (area.contains(document.activeElement) && document.activeElement.matches(TEXT_BOX)) refocus(area, document.activeElement);
    area.style.minHeight = `${area.offsetHeight}px`;
    setTimeout(() => (area.style.minHeight = ""), REDRAW_MS);
  }

  return { untilFree, beforeReplacing };
}
