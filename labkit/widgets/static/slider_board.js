// A grid of sliders. While the kernel is solving, only the latest positions are kept for it.

const withUnit = (value, unit) => localized(value) + (unit === "°" ? "°" : ` ${unit}`);

function sliderBoard(send) {
  const element = div("sliders");
  const sliders = new Map();
  let [pending, solving] = [null, false];

  function slide() {
    if (solving || !pending) return;
    send(pending);
    [pending, solving] = [null, true];
  }

  function place({ name, label, help = "", unit, low, high, step, value, text, idle = false }) {
    if (!sliders.has(name)) {
      const [input, output] = [make("input", { type: "range", "aria-label": label }), make("output")];
      input.oninput = () => {
        output.textContent = withUnit(input.value, unit);
        pending = { ...pending, [name]: input.valueAsNumber };
        slide();
      };
      const row = element.appendChild(make("label", { title: help }, make("span", {}, label), input, output));
      sliders.set(name, { input, output, row });
    }
    const { input, output, row } = sliders.get(name);
    row.hidden = idle;
    if (pending) return;
    Object.assign(input, { min: low, max: high, step, value });
    // A typed value may lie between two steps, or beyond an end.
    output.textContent = text ?? withUnit(input.value, unit);
  }

  function show(views) {
    solving = false;
    views.forEach(place);
    if (pending) queueMicrotask(slide);
  }

  return { element, show };
}
