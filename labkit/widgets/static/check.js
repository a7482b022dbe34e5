// The student's own calculation of one row and of the headline results.

function render({ model, el }) {
  const [top, list, alertBox] = [make("div"), make("table", { className: "labkit-list" }), make("div")];
  const standIn = {
    plan(op, details, view) {
      const isOfRow = view.items.some(({ key, part }) => key === details.key && part === "columns");
      return op === "type" ? { edit: (work) => EDITS.attempt(work, details, isOfRow ? view : { row: 0 }) } : null;
    },
    show(view, work) {
      const retyped = (item, text = item.text) => (text === item.text ? item : { ...item, text, state: "open", message: "" });
      return { ...view, items: view.items.map((item) => retyped(item, work.attempts[item.key]?.text)) };
    },
  };
  const link = connect(model, el, draw, standIn);

  function draw(view) {
    rebuild(top, [view.example, view.size, view.row, view.readings], () => heading(view));
    rebuild(list, [view.row, view.items], () => [
      section(view, "columns", say("For row {row}", view)),
      section(view, "results", say("For the whole test")),
    ]);
    drawAlerts(alertBox, view, link);
  }

  function heading(view) {
    const rows = Array.from({ length: view.size }, (_, index) => [index + 1, say("Row {row}", { row: index + 1 })]);
    return [
      div(
        "bar",
        make("strong", {}, say("Check my calculation")),
        view.example && make("span", { className: "labkit-stamp" }, say("Practice on the example")),
        view.size > 0 && [view.table, menu(say("Row to work"), rows, view.row, (row) => link.send("row", { row }))],
      ),
      make("p", {}, view.size ? view.readings.map((pair) => pair.join(" ")).join(" · ") : say("Enter some readings in the form first.")),
    ];
  }

  function section(view, part, title) {
    const line = (item) =>
      make(
        "tr",
        {},
        make("th", { scope: "row" }, item.label),
        make("td", {}, textBox(item.label, item.text, (text) => link.send("type", { key: item.key, text }), { size: 12, key: item.key })),
        make("td", { className: `labkit-verdict labkit-${item.state}`, role: "status" }, item.message),
      );
    const items = view.size ? view.items.filter((item) => item.part === part) : [];
    return items.length > 0 && [make("tr", {}, make("th", { colSpan: 3, className: "labkit-section" }, title)), ...items.map(line)];
  }

  el.classList.add("labkit-card");
  el.append(top, list, button(say("Check"), () => link.send("check"), { className: "labkit-main" }), link.waiting, alertBox);
  link.update();
}

export default { render };
