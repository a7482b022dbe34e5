// The table of readings: real inputs, updated in place so that the focus survives every redraw.

function createGrid(link, onfocus) {
  const head = make("thead");
  const body = make("tbody");
  const element = make("div", { className: "labkit-scroll", tabIndex: -1 }, make("table", { className: "labkit-grid" }, head, body));
  const lines = new Map();
  let grid = null;
  let showErrors = false;
  let tabbedFrom = null;

  const send = (op, details) => link.send(op, { table: grid.table, ...details });

  /** A main derived column stops at the right edge, before those that follow it, while the rest scroll under it. */
  function pinned(cell, { main }, place) {
    cell.classList.toggle("labkit-pinned", main);
    if (main) cell.style.right = `var(--labkit-right-${place})`;
    return cell;
  }

  /** A heading has three lines, and one that needs more is widened. */
  function fitHeadings() {
    const isCut = (label) => label.scrollHeight > label.clientHeight + 3 && label.clientWidth < 200;
    for (const label of [...head.querySelectorAll("div")].filter(isCut)) {
      for (let width = label.clientWidth + 8; isCut(label) && width < 208; width += 8) {
        Object.assign(label.style, { width: `${width}px`, maxWidth: "none" });
      }
    }
  }

  function placePinned() {
    const cells = [...head.querySelectorAll(".labkit-derived")];
    let width = 0;
    for (const [place, cell] of [...cells.entries()].reverse()) {
      element.style.setProperty(`--labkit-right-${place}`, `${width}px`);
      if (cell.matches(".labkit-pinned")) width += cell.getBoundingClientRect().width;
    }
    element.dataset.pins = String(element.scrollWidth > element.clientWidth && width < element.clientWidth / 2);
  }

  const sizes = new ResizeObserver(() => (placePinned(), requestAnimationFrame(fitHeadings)));
  for (const part of [element, head]) sizes.observe(part);

  function heading(column, control, className = "") {
    const title = column.dominant ? say("Most of its uncertainty comes from: {name}", { name: column.dominant }) : "";
    const label = make("div", { title: title || column.label }, column.label, column.doubt && " (?)");
    label.style.setProperty("--labkit-letters", column.label.length);
    return make("th", { scope: "col", className: `${className} ${column.text ? "labkit-words" : ""}` }, label, control);
  }

  function unitMenu(column, onchoose, title) {
    const [unit, symbol] = column.units[0] ?? [];
    if (column.units.length < 2) return make("small", {}, unit !== "-" && symbol);
    return menu(say("Unit of {name}", { name: column.label }), column.units, column.unit, onchoose, { title, key: column.name });
  }

  function buildHead() {
    const typed = grid.columns.map((column, index) => {
      const choose = (unit) => send("column", { index, name: column.name, unit });
      return heading(column, unitMenu(column, choose, say("The unit that these numbers are in. They are not converted.")));
    });
    const derived = grid.derived.map((column, place) => {
      const choose = (unit) => send("derived_unit", { name: column.name, unit });
      return pinned(heading(column, unitMenu(column, choose, say("The unit to show this column in.")), "labkit-derived"), column, place);
    });
    const corner = make("th", { scope: "col", title: say("Untick a row to leave it out of the fits.") }, say("Use"));
    return make("tr", {}, corner, typed, derived);
  }

  function createLine(index) {
    const number = index + 1;
    const use = make("input", { type: "checkbox", tabIndex: -1, "aria-label": say("Use row {number}", { number }) });
    use.onchange = () => send("exclude", { row: index, excluded: !use.checked });
    const inputs = grid.columns.map((column, place) =>
      make("input", {
        type: "text",
        inputMode: column.text ? "text" : "decimal",
        spellcheck: false,
        autocomplete: "off",
        className: column.text ? "labkit-words" : "",
        "aria-label": say("{name}, row {number}", { name: column.label, number }),
        saved: "",
        place,
        commit() {
          commit(this);
        },
        draft() {
          if (this.value !== this.saved) send("cell", { row: index, column: place, text: this.value });
        },
      }),
    );
    const outputs = grid.derived.map((column, place) => pinned(make("td", { className: "labkit-derived" }), column, place));
    const header = make("th", { scope: "row" }, make("label", {}, use, String(number)));
    const line = make("tr", { index, use, inputs, outputs }, header, inputs.map((i) => make("td", {}, i)), outputs);
    lines.set(index, line);
    return line;
  }

  function mark(cell, row, column) {
    const [level, reason] = grid.marks[`${row},${column}`] ?? ["", ""];
    if ((cell.reason ?? "") === reason) return;
    Object.assign(cell, { reason, title: reason });
    cell.dataset.mark = level;
    cell.setAttribute("aria-invalid", String(level === "bad"));
    cell.setAttribute("aria-description", reason);
  }

  function fill(line, row) {
    assign(line.use, "checked", Boolean(row) && !row.excluded);
    assign(line.use, "disabled", !row);
    line.classList.toggle("labkit-excluded", Boolean(row?.excluded));
    line.inputs.forEach((input, column) => {
      const text = ((row?.shown ?? row?.cells)?.[column] ?? "").replaceAll("\n", " ");
      if (input.value === input.saved && input.value !== text) {
        input.value = text;
        if (input === document.activeElement) input.select();
      }
      input.saved = text;
      assign(input, "placeholder", row?.carried[column] ?? "");
      mark(input, line.index, column);
    });
    line.outputs.forEach((output, column) => {
      const [value, error] = [row?.derived[column] ?? "", row?.errors[column]];
      const withError = value && error ? `${value} ± ${error}` : "";
      assign(output, "textContent", (showErrors && withError) || value);
      mark(output, line.index, line.inputs.length + column);
      if (!output.reason) assign(output, "title", withError);
    });
  }

  function show(next, errors) {
    const shape = (g) => JSON.stringify([g.table, g.columns.map((c) => c.label), g.derived.map((c) => c.main)]);
    const focused = body.contains(document.activeElement) ? document.activeElement : null;
    const place = focused && grid.table === next.table && [focused.closest("tr").index, focused.place];
    const typing = place && focused.place !== undefined && focused.value !== focused.saved ? focused.value : null;
    if (grid && shape(grid) !== shape(next)) {
      if (focused) focused.saved = focused.value;
      lines.clear();
      body.replaceChildren();
    }
    [grid, showErrors] = [next, errors];
    rebuild(head, [grid.table, grid.columns, grid.derived], () => (requestAnimationFrame(fitHeadings), buildHead()));
    const wanted = new Map(grid.rows.map((row) => [row.index, row]));
    if (grid.grows) {
      const last = Math.max(grid.size, place && !grid.single ? Math.min(place[0], grid.size + 1) : 0);
      for (let index = grid.size; index <= last; index += 1) wanted.set(index, null);
    }
    for (const [index, line] of lines) {
      if (!wanted.has(index)) {
        lines.delete(index);
        line.remove();
      }
    }
    let previous = null;
    for (const [index, row] of wanted) {
      if (!lines.has(index)) previous ? previous.after(createLine(index)) : body.prepend(createLine(index));
      previous = lines.get(index);
      fill(previous, row);
    }
    if (place && !focused.isConnected) {
      const heir = (lines.get(place[0]) ?? previous)?.inputs[place[1] ?? 0];
      heir?.focus({ preventScroll: true });
      if (heir && typing !== null) heir.value = typing;
    }
  }

  function commit(input) {
    if (input.place === undefined || input.value === input.saved || !input.isConnected) return;
    const line = input.closest("tr");
    input.saved = input.value;
    send("cell", { row: line.index, column: input.place, text: input.value });
    // The next row is there at once, even while the kernel is busy.
    if (grid.grows && !grid.single && !line.nextSibling) {
      const spare = createLine(line.index + 1);
      body.append(spare);
      fill(spare, null);
    }
  }

  function reveal(line) {
    const [top, bottom] = [line.offsetTop - head.offsetHeight, line.offsetTop + line.offsetHeight - element.clientHeight];
    element.scrollTop = Math.max(Math.min(element.scrollTop, top), bottom + 1);
  }

  function revealColumn(input) {
    const [line, box] = [input.closest("tr"), input.getBoundingClientRect()];
    const edges = [line.querySelector(".labkit-pinned")?.getBoundingClientRect().left, element.getBoundingClientRect().left + element.clientWidth];
    const [under, beyond] = [box.left - line.firstChild.getBoundingClientRect().right, box.right - Math.min(...edges.filter(Number.isFinite))];
    if (under < -1 || beyond > 1) element.scrollLeft += under < -1 ? under : beyond;
  }

  function go(line, column) {
    const target = column < 0 ? line?.use : line?.inputs[column];
    if (!target || target.disabled) return false;
    target.focus();
    return true;
  }

  body.addEventListener("keydown", (event) => {
    const input = event.target;
    const [line, column] = [input.closest("tr"), input.place ?? -1];
    const shortcut = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (event.isComposing) return;
    if (shortcut) {
      if (!["z", "y"].includes(shortcut) || (column >= 0 && input.value !== input.saved)) return;
      event.preventDefault();
      return link.send(shortcut === "y" || event.shiftKey ? "redo" : "undo");
    }
    const whole = column < 0 || input.selectionEnd - input.selectionStart === input.value.length;
    const sideways = {
      ArrowLeft: whole || input.selectionEnd === 0 ? -1 : 0,
      ArrowRight: whole || input.selectionStart === input.value.length ? 1 : 0,
    }[event.key];
    if (event.key === "Escape" && column >= 0) {
      input.value = input.saved;
      return input.select();
    }
    if (!sideways && !["Enter", "Tab", "ArrowUp", "ArrowDown"].includes(event.key)) return;
    commit(input);
    if (event.key === "Tab") {
      if (!event.shiftKey) tabbedFrom ??= column;
      return;
    }
    event.preventDefault();
    if (sideways) go(line, column + sideways);
    else if (event.key === "ArrowUp" || event.shiftKey) go(line.previousSibling, column);
    // As in a spreadsheet, Enter after a run of Tabs returns to the column where the run began.
    else go(line.nextSibling, event.key === "Enter" ? (tabbedFrom ?? column) : column);
    tabbedFrom = null;
  });
  // While the kernel is moving rows, anything typed would land on the wrong one.
  for (const name of ["beforeinput", "paste"]) {
    const hold = (event) => {
      if (!element.closest("[data-moving=true]")) return;
      event.preventDefault();
      event.stopPropagation();
    };
    element.addEventListener(name, hold, { capture: true });
  }
  body.addEventListener("pointerdown", () => (tabbedFrom = null));
  body.addEventListener("focusout", (event) => commit(event.target));
  body.addEventListener("focusin", (event) => {
    if (event.target.place !== undefined) {
      event.target.select();
      revealColumn(event.target);
    }
    reveal(event.target.closest("tr"));
    select(event.target.closest("tr"));
    onfocus();
  });
  body.addEventListener("paste", (event) => {
    const [input, text] = [event.target, event.clipboardData.getData("text/plain")];
    if (input.place === undefined || !/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    input.value = input.saved;
    send("paste", { row: input.closest("tr").index, column: input.place, text: text.slice(0, 3e6) });
  });

  function select(line) {
    for (const other of body.querySelectorAll("[aria-current]")) other.removeAttribute("aria-current");
    line.setAttribute("aria-current", "true");
  }

  return {
    element,
    show,
    enter: () => body.querySelector("input[type=text]")?.focus({ preventScroll: true }),
    currentRow: () => body.querySelector("[aria-current]")?.index,
    pick(index) {
      if (!lines.has(index)) return;
      select(lines.get(index));
      reveal(lines.get(index));
    },
  };
}
