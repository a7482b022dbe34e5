// Keeping keystrokes in the box that they were meant for, when JupyterLab takes the focus away in mid-word.

const TYPING_PAUSE_MS = 1500;

/** Drop keystrokes until the typist pauses, presses Escape or clicks. They would answer a dialog, or edit the notebook. */
function dropKeysUntilPause() {
  const listening = new AbortController();
  const options = { capture: true, signal: listening.signal };
  let timer = setTimeout(() => listening.abort(), TYPING_PAUSE_MS);
  const drop = (event) => {
    if (event.key === "Escape") return listening.abort();
    event.preventDefault();
    event.stopImmediatePropagation();
    clearTimeout(timer);
    timer = setTimeout(() => listening.abort(), TYPING_PAUSE_MS);
  };
  window.addEventListener("keydown", drop, options);
  window.addEventListener("pointerdown", () => listening.abort(), options);
}

let clickedAt = -Infinity;
window.addEventListener("pointerup", (event) => event.target.closest?.(".labkit") || (clickedAt = performance.now()), { capture: true });

function openDialog() {
  return [...document.querySelectorAll("body > .jp-Dialog")].at(-1);
}

/** JupyterLab's "Server Connection Error", in any language: one button, and a box to tick. */
function isConnectionDialog(dialog) {
  return dialog.querySelectorAll(".jp-Dialog-footer button").length === 1 && Boolean(dialog.querySelector(".jp-Dialog-checkbox"));
}

/** That dialog comes again and again, and covers the download. It is closed while a widget is in view to say the same. */
function closeConnectionDialog(el) {
  const dialog = openDialog();
  if (!dialog || !isConnectionDialog(dialog)) return;
  const { top, bottom, height } = el.getBoundingClientRect();
  if (height && bottom > 0 && top < innerHeight) dialog.querySelector(".jp-Dialog-footer button").click();
}

/**
 * A dialog that takes the focus unasked while the kernel is out of reach is dismissed, since the widget says the same,
 * and typing goes on where it was. Any other dialog stays. `onremoved` is called if the widget is taken off the page.
 */
function guardTyping(el, isOutOfReach, onremoved) {
  let typedAt = -Infinity;
  const isTyping = () => performance.now() - typedAt < TYPING_PAUSE_MS;

  function giveWay(field, dialog) {
    const buttons = dialog.querySelectorAll(".jp-Dialog-footer button");
    const dismiss = buttons.length === 1 ? buttons[0] : dialog.querySelector(".jp-Dialog-footer .jp-mod-reject");
    const isAsked = performance.now() - clickedAt < TYPING_PAUSE_MS;
    if (!isConnectionDialog(dialog) && (isAsked || !dismiss || !isOutOfReach())) return !isAsked && isTyping() && dropKeysUntilPause();
    const { selectionStart, selectionEnd, selectionDirection } = field;
    dismiss.click();
    field.focus({ preventScroll: true });
    if (Number.isInteger(selectionStart)) field.setSelectionRange(selectionStart, selectionEnd, selectionDirection);
  }

  el.addEventListener("keydown", (event) => event.target.draft && (typedAt = performance.now()), { capture: true });
  // Half a number must not be committed because a dialog has opened.
  for (const name of ["change", "blur", "focusout"]) {
    const hold = (event) => {
      const dialog = openDialog();
      if (!dialog) return;
      event.stopPropagation();
      if (name === "focusout") queueMicrotask(() => giveWay(event.target, dialog));
    };
    el.addEventListener(name, hold, { capture: true });
  }
  // Not every browser reports the loss of focus to an element that is removed, but each reports its loss of size.
  new ResizeObserver(() => {
    if (el.isConnected) return;
    onremoved();
    if (isTyping()) dropKeysUntilPause();
  }).observe(el);
}

function isSaveKey({ ctrlKey, metaKey, altKey, shiftKey, key }) {
  return (ctrlKey || metaKey) && !altKey && !shiftKey && key?.toLowerCase() === "s";
}

/** JupyterLab ignores its shortcuts within a widget, so this one is pressed again outside. */
function pressSaveKey(element, { ctrlKey, metaKey }) {
  element.dispatchEvent(new KeyboardEvent("keydown", { key: "s", code: "KeyS", keyCode: 83, ctrlKey, metaKey, bubbles: true, cancelable: true }));
}
