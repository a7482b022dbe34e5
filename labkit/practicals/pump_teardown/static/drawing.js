// A drawing whose spots are picked with the mouse, or with the arrow keys and Enter.

/** The SVG is labkit's own, and never holds anything that a user wrote. */
function createDrawing(onpick) {
  const [element, caption] = [div("drawing"), div("quiet")];
  const usage = say("Click to pick. Or Tab to the drawing, move with the arrow keys and press Enter.");
  const spots = () => [...element.querySelectorAll("[data-spot]")];
  const names = new Map();
  let shown = "";
  let entry = null;

  function mark(name, keys) {
    for (const part of element.querySelectorAll("[data-spot], [data-shape]")) {
      part.classList.toggle(name, keys.includes(part.dataset.spot ?? part.dataset.shape));
    }
  }

  /** The drawing is one stop for the Tab key, at the spot last visited. */
  function enterAt(key) {
    const stop = spots().find((spot) => spot.dataset.spot === key) ?? spots()[0];
    for (const spot of spots()) spot.setAttribute("tabindex", spot === stop ? "0" : "-1");
    entry = stop.dataset.spot;
    return stop;
  }

  function keyOf(event) {
    const part = event.target.closest("[data-spot], [data-shape]");
    return part?.dataset.spot ?? part?.dataset.shape;
  }

  function point(key) {
    mark("labkit-pointed", [key]);
    caption.textContent = names.get(key) ?? usage;
  }

  function show(picture, labels) {
    assign(element, "hidden", !picture);
    if (!picture || picture === shown) return;
    shown = picture;
    const focused = element.contains(document.activeElement);
    const svg = document.importNode(new DOMParser().parseFromString(picture, "image/svg+xml").documentElement, true);
    const title = svg.querySelector("title");
    svg.setAttribute("role", "group");
    svg.setAttribute("aria-label", title.textContent);
    title.remove();
    element.replaceChildren(svg, caption);
    for (const spot of spots()) {
      const [label, where] = labels[spot.dataset.spot];
      names.set(spot.dataset.spot, say("{label}: {where}", { label, where }));
      spot.setAttribute("role", "button");
      spot.setAttribute("aria-label", names.get(spot.dataset.spot));
    }
    const stop = enterAt(entry);
    point(focused ? entry : null);
    if (focused) stop.focus({ preventScroll: true });
  }

  element.onclick = (event) => keyOf(event) && onpick(enterAt(keyOf(event)).dataset.spot);
  element.onmouseover = (event) => point(keyOf(event));
  element.onmouseleave = () => point(null);
  element.addEventListener("focusin", (event) => point(keyOf(event)));
  element.addEventListener("focusout", () => point(null));
  element.onkeydown = (event) => {
    const all = spots();
    const at = all.indexOf(event.target);
    const to = { ArrowRight: at + 1, ArrowDown: at + 1, ArrowLeft: at - 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (to !== undefined) enterAt(all.at(to % all.length).dataset.spot).focus({ preventScroll: true });
    else if (event.key === "Enter" || event.key === " ") onpick(keyOf(event));
    else return;
    event.preventDefault();
  };
  return { element, show, choose: (keys) => mark("labkit-chosen", keys) };
}
