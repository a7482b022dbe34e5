// The title of a bench-side screen, and a minus key, which many tablets' keypads for numbers lack.

const NUMBER_BOX = ".labkit input[inputmode=decimal]";

function changeSign(input) {
  const text = input.value.trim();
  input.select();
  // Unlike setting the value, this is typing: the box hears of it, and can refuse it.
  const changed = /^[-−]/.test(text) ? text.slice(1) : `-${text.replace(/^\+/, "")}`;
  document.execCommand(changed ? "insertText" : "delete", false, changed);
}

function render({ model, el }) {
  const { title } = JSON.parse(model.get("view"));
  const key = button("+/−", () => document.activeElement.matches(NUMBER_BOX) && changeSign(document.activeElement), {
    className: "labkit-main labkit-minus",
    "aria-label": say("Change the sign"),
    hidden: true,
    tabIndex: -1,
    // The box keeps the focus, and with it the keyboard.
    onmousedown: (event) => event.preventDefault(),
  });

  /** Just above the keyboard, which takes its room from the visual viewport. */
  function place() {
    key.hidden = !document.activeElement?.matches(NUMBER_BOX);
    key.style.top = `${visualViewport.offsetTop + visualViewport.height}px`;
    key.style.left = `${visualViewport.offsetLeft + visualViewport.width}px`;
  }

  const listening = new AbortController();
  for (const name of ["focusin", "focusout"]) document.addEventListener(name, place, { signal: listening.signal });
  for (const name of ["resize", "scroll"]) visualViewport.addEventListener(name, place, { signal: listening.signal });
  document.title = title;
  el.classList.add("labkit", "labkit-screen");
  el.append(make("h1", {}, title), key);
  return () => listening.abort();
}

export default { render };
