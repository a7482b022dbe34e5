// Helpers that every widget's script starts with. Text only ever enters the page as text nodes.

const CLIENT = Math.random().toString(36).slice(2);
// For dates and times: the reader's own variety of the course's language. In English it is simply the browser's.
const LOCALES = LANGUAGE.code === "en" ? [] : [...navigator.languages.filter((each) => each.startsWith(LANGUAGE.code)), LANGUAGE.code];
const [PLAIN, COUNTED] = [new Map(TRANSLATIONS.plain), new Map(TRANSLATIONS.counted)];

/** A number, or its digits, with the course's decimal mark. It is not for users' own text. */
function localized(number) {
  return String(number).replace(/(?<=\d)\.(?=\d)/g, LANGUAGE.mark);
}

function filled(template, values) {
  return template.replace(/\{(\w+)\}/g, (_, name) => (typeof values[name] === "number" ? localized(values[name]) : values[name]));
}

/**
 * Translate a whole sentence, or a label that stands alone, and fill its named placeholders. The catalogue
 * finds a message only where it stands in double quotes as the first argument of this, sayCount or N_.
 */
function say(message, values = {}) {
  return filled(PLAIN.get(message) ?? message, values);
}

/** Like `say`, for a sentence whose form depends on its whole number {count}. */
function sayCount(one, many, count, values = {}) {
  const { forms, rule } = COUNTED.get(one) ?? {};
  const template = forms?.[rule[count < 200 ? count : 100 + (count % 100)]] ?? (count === 1 ? one : many);
  return filled(template, { ...values, count });
}

/** Mark a message for the catalogue, where it is chosen before it is said. */
function N_(message) {
  return message;
}

function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-") || name === "role") element.setAttribute(name, value);
    else element[name] = value;
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** A part of a widget, of the class labkit-NAME. */
function div(name, ...children) {
  return make("div", { className: `labkit-${name}` }, children);
}

function makeSvg(tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function button(label, onclick, properties = {}) {
  return make("button", { type: "button", onclick, ...properties }, label);
}

/** A drop-down list of [value, label] pairs. */
function menu(label, options, chosen, onchoose, properties = {}) {
  const select = make(
    "select",
    { "aria-label": label, onchange: () => onchoose(options[select.selectedIndex][0]), ...properties },
    options.map(([, text]) => make("option", {}, text)),
  );
  const wanted = JSON.stringify(chosen);
  select.revert = () => (select.selectedIndex = Math.max(0, options.findIndex(([value]) => JSON.stringify(value) === wanted)));
  select.revert();
  return select;
}

function assign(element, property, value) {
  if (element[property] !== value) element[property] = value;
}

/**
 * Rebuild a part only when its data have changed, keeping the focus and any typing under way. The focused control
 * is found again by its place among those with the same `key`, or with none, if there are as many as before.
 */
function rebuild(element, data, build) {
  const signature = JSON.stringify(data);
  if (element.signature === signature) return;
  element.signature = signature;
  const active = element.contains(document.activeElement) ? document.activeElement : null;
  const alike = () => (active ? [...element.querySelectorAll(active.tagName)].filter(({ key }) => key === active.key) : []);
  const before = alike();
  const typed = active?.dirty ? active.value : null;
  if (active) active.onchange = null;
  element.replaceChildren(...[build()].flat(Infinity).filter(Boolean));
  const heir = alike().length === before.length && alike()[before.indexOf(active)];
  if (!heir) return;
  heir.focus({ preventScroll: true });
  if (typed !== null) Object.assign(heir, { value: typed, dirty: true });
  else heir.select?.();
}

/** A one-line box that reports its text on Enter, or on leaving it. */
function textBox(label, value, oncommit, properties = {}) {
  const commit = () => {
    if (input.dirty && input.isConnected) {
      // The box is drawn afresh even if the value stays, so that it always shows the one in use.
      for (let part = input; part; part = part.parentElement) delete part.signature;
      oncommit(input.value);
    }
    input.dirty = false;
  };
  const input = make("input", { type: "text", value, "aria-label": label, spellcheck: false, ...properties });
  Object.assign(input, { commit, draft: () => input.dirty && oncommit(input.value) });
  input.oninput = () => (input.dirty = true);
  input.onchange = commit;
  input.addEventListener("keydown", (event) => event.key === "Enter" && commit());
  input.onblur = () => input.onchange?.();
  return input;
}

function save(name, buffer) {
  const address = URL.createObjectURL(new Blob([buffer], { type: "application/octet-stream" }));
  make("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

/**
 * anywidget 0.11 gives a widget two seconds to load. On a busy computer it then draws the widget but drops every
 * later message, which would leave old numbers on show. Such a model is given the plain handler, and caught up.
 */
async function revive(model) {
  const own = await model.widget_manager.get_model(model.get("identity"));
  try {
    await own._handle_comm_msg({ content: { data: {} } });
  } catch {
    const plain = Object.getPrototypeOf(Object.getPrototypeOf(own))._handle_comm_msg;
    own.comm?.on_msg(plain.bind(own));
    own.comm?.send({ method: "request_state" });
  }
}

/** Give an element labkit's look, and the arrow keys and Enter, which JupyterLab would take for moving between cells. */
function adopt(element) {
  element.classList.add("labkit");
  element.dataset.lmSuppressShortcuts = "true";
  element.addEventListener("keydown", (event) => event.key !== "Tab" && event.stopPropagation());
}
