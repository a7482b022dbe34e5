// The instructor's form. Moving through a question's answers needs no kernel, and every key is sent at once.

const RESEND_MS = 3000;
const LETTERS = "abcdefghijklmnopqrstuvwxyz";

/** Commands with replies. Marks wait in the browser's storage until the kernel has said that they are saved. */
function exchange(model, folder, onStanding) {
  const [shelf, replies] = [`labkit-marks ${folder}`, new Map()];
  let [tickets, trouble] = [0, ""];
  const unsaved = new Map();
  try {
    for (const [key, details] of JSON.parse(localStorage.getItem(shelf) ?? "[]")) unsaved.set(key, { details, sent: 0 });
  } catch {}

  function ask(op, details) {
    const ticket = `${CLIENT} ${Math.random()} ${tickets++}`;
    try {
      model.send({ op, ticket, ...details });
    } catch {}
    return new Promise((resolve) => replies.set(ticket, resolve));
  }

  function report(told = []) {
    try {
      localStorage.setItem(shelf, JSON.stringify([...unsaved].map(([key, { details }]) => [key, details])));
    } catch {}
    const isLate = [...unsaved.values()].some(({ since }) => Date.now() - since > RESEND_MS);
    onStanding({ count: unsaved.size, isLate, trouble, told });
  }

  async function send(key, edit) {
    Object.assign(edit, { sent: Date.now(), since: edit.since ?? Date.now() });
    const reply = await ask("judge", edit.details);
    trouble = reply.refused ?? "";
    if (!trouble && unsaved.get(key) === edit) unsaved.delete(key);
    report(reply.told);
  }

  function resend(after = RESEND_MS) {
    for (const [key, edit] of unsaved) if (Date.now() - edit.sent >= after) send(key, edit);
    if (unsaved.size) report();
  }

  const onMessage = (reply) => {
    replies.get(reply.ticket)?.(reply);
    replies.delete(reply.ticket);
  };
  model.on("msg:custom", onMessage);
  const timer = setInterval(resend, 1000);
  report();
  return {
    ask,
    resend,
    unsaved: (id, question) => unsaved.get(`${id} ${question}`)?.details,
    judge(details) {
      const key = `${details.hand_in} ${details.question}`;
      const edit = { details, since: unsaved.get(key)?.since };
      unsaved.set(key, edit);
      send(key, edit);
      report();
    },
    close() {
      clearInterval(timer);
      model.off("msg:custom", onMessage);
    },
  };
}

/** One answer's chart and results. */
function chartPane(line) {
  const [choice, picture, results] = [div("bar"), make("img"), make("table")];
  const known = new Map();
  let [wanted, timer] = [null, null];

  function draw(page, answer, reply) {
    const choose = async (key) => {
      await line.ask("choose_chart", { practical: page.practical, question: page.question, key });
      known.clear();
      show(page, answer);
    };
    const charts = reply?.charts ?? [];
    choice.replaceChildren(...(charts.length ? [menu(say("Chart"), charts, reply.chosen, choose)] : []));
    picture.hidden = !reply?.picture;
    picture.alt = charts.find(([key]) => key === reply.chosen)?.[1] ?? "";
    if (reply?.picture) picture.src = `data:image/svg+xml;base64,${reply.picture}`;
    results.replaceChildren(...(reply?.results ?? []).map((row) => make("tr", {}, row.map((cell) => make("td", {}, cell)))));
    element.dataset.of = answer?.id ?? "";
  }

  function show(page, answer) {
    const key = (wanted = answer && `${answer.id} ${page.question}`);
    clearTimeout(timer);
    if (!answer || known.has(key)) return draw(page, answer, known.get(key));
    // Another group's chart must not stand beside this answer.
    element.dataset.of = "";
    timer = setTimeout(async () => {
      const reply = await line.ask("chart", { hand_in: answer.id, question: page.question });
      if (known.size > 100) known.clear();
      known.set(key, reply);
      if (wanted === key) draw(page, answer, reply);
    }, 120);
  }

  const element = div("marking-chart", choice, picture, results);
  return { element, show };
}

/** The names that labkit could not place, and the students with more than one file. */
function doubtRows(view, settle) {
  const names = view.doubts.map((doubt) => {
    const tell = (text) => settle("names", doubt.key, text);
    const add = (label) => tell([...doubt.told.split(";").map((part) => part.trim()), label].filter((part) => part && part !== "-").join("; "));
    const asked = doubt.text ? say("Who is meant by “{text}”?", doubt) : say("Whose is this file?");
    return div(
      "marking-doubt",
      div("bar", make("strong", { className: doubt.isOpen ? "labkit-suspect" : "labkit-verdict labkit-right" }, asked), make("span", { className: "labkit-quiet" }, doubt.file)),
      div(
        "bar",
        textBox(asked, doubt.told, tell, { size: 44, key: doubt.key, placeholder: say("Names or identifiers, separated by semicolons") }),
        doubt.suggested.filter((label) => !doubt.told.includes(label)).map((label) => button(label, () => add(label))),
        button(say("Nobody"), () => tell("-")),
      ),
      doubt.isOpen && doubt.told && div("bad", say("That is not just one student of the class for each name.")),
    );
  });
  const files = view.files.map((each) => {
    const label = say("The file that counts for {student}", each);
    return div("marking-doubt", div("bar", make("strong", {}, label), menu(label, each.options, each.chosen, (id) => settle("files", each.key, id))));
  });
  return names.length + files.length ? [names, files] : div("quiet", say("Every name is matched, and nobody has two files."));
}

function render({ model, el }) {
  const { folder, outOf } = JSON.parse(model.get("view"));
  // For each answer that Enter has led to, the one from which it came.
  const cameFrom = new Map();
  let [view, place, wasOpen, bank, tab] = [null, 0, false, [], "answers"];
  const standing = make("span", { role: "status" });
  const [top, alerts, strip, asked, modelAnswer, doubts] = [div("bar"), make("div"), div("marking-strip"), make("div"), make("div"), make("div")];
  const [who, text, earlier, reusable, stale] = [make("strong"), div("marking-answer"), div("suspect"), div("marking-comments"), make("span", { className: "labkit-suspect" })];
  const mark = make("input", { type: "text", size: 4, maxLength: 6, "aria-label": say("Mark"), autocomplete: "off" });
  const comment = make("textarea", { rows: 2, "aria-label": say("Comment"), placeholder: say("Comment for the students") });
  const complaint = make("span", { className: "labkit-bad" }, say("A mark is a number from 0 to {most}.", { most: outOf }));

  const line = exchange(model, folder, ({ count, isLate, trouble, told }) => {
    const unsaved = trouble || (isLate && say("The kernel does not answer. This browser keeps what you type, and saves it when the form runs again."));
    standing.className = unsaved ? "labkit-bad" : count ? "labkit-quiet" : "labkit-right";
    standing.textContent = unsaved ? say("Not saved. {reason}", { reason: unsaved }) : count ? say("Saving…") : say("Saved");
    if (told.length) tell(told);
  });
  const chart = chartPane(line);
  const current = () => view?.page?.answers[place];
  const isMark = (typed) => /^(\d+([.,]\d*)?|[.,]\d+)$/.test(typed.trim()) && Number(typed.replace(",", ".")) <= outOf;
  const here = () => ({ practical: view?.page?.practical ?? "", question: view?.page?.question ?? "" });

  function tell(sentences, kind = "") {
    alerts.replaceChildren(...(sentences.length ? [make("div", { className: `labkit-alert ${kind}`, role: "alert" }, sentences.join("\n"))] : []));
  }

  /** The boxes are locked meanwhile, so that no key meant for the next question lands on this one. */
  async function load(op, details, start = "open") {
    el.dataset.busy = "true";
    mark.readOnly = comment.readOnly = true;
    line.resend(0);
    const reply = await line.ask(op, details);
    el.dataset.busy = "false";
    mark.readOnly = comment.readOnly = false;
    tell(reply.refused ? [reply.refused] : [], "labkit-bad");
    if (reply.refused) return view && drawTop();
    const id = current()?.id;
    view = reply;
    const answers = view.page?.answers ?? [];
    for (const answer of answers) {
      const waiting = line.unsaved(answer.id, view.page.question);
      if (waiting) Object.assign(answer, { mark: waiting.mark, comment: waiting.comment });
    }
    const places = { open: answers.findIndex((each) => !isMark(each.mark)), last: answers.length - 1, same: answers.findIndex((each) => each.id === id) };
    bank = [];
    cameFrom.clear();
    asked.innerHTML = view.page?.text ?? "";
    modelAnswer.innerHTML = view.page?.model ?? "";
    if (!view.page?.model) modelAnswer.append(div("quiet", say("The guide has no model answer for this.")));
    rebuild(doubts, [view.doubts, view.files], () => doubtRows(view, (part, key, said) => change("settle", { part, key, text: said })));
    go(Math.max(places[start], 0), start !== "same");
  }

  function change(op, details) {
    noteChange();
    load(op, { ...details, ...here() }, "same");
  }

  function noteChange() {
    stale.textContent = say("The files do not have your latest marks yet.");
  }

  async function write() {
    el.dataset.busy = "true";
    line.resend(0);
    const reply = await line.ask("write", {});
    el.dataset.busy = "false";
    if (!reply.refused) stale.textContent = "";
    tell(reply.refused ? [reply.refused] : reply.told, reply.refused ? "labkit-bad" : "");
  }

  function drawTop() {
    const { page, questions } = view;
    const shown = questions.find((each) => each.practical === page?.practical && each.key === page?.question);
    if (shown) shown.left = page.isDropped ? 0 : page.answers.filter((each) => !isMark(each.mark)).length;
    const open = view.doubts.filter((doubt) => doubt.isOpen).length;
    const options = questions.map((each) => [[each.practical, each.key], each.left ? sayCount("{title} ({count} left)", "{title} ({count} left)", each.left, each) : `✓ ${each.title}`]);
    const tabButton = (name, label) => button(label, () => ((tab = name), go(place, true)), { "aria-pressed": String(tab === name) });
    rebuild(top, [options, here(), page?.weight, tab, open], () => [
      tabButton("answers", say("Answers")),
      tabButton("names", open ? sayCount("Names and files ({count} doubt)", "Names and files ({count} doubts)", open) : say("Names and files")),
      page && tab === "answers" && [
        menu(say("Question"), options, Object.values(here()), ([practical, question]) => load("show", { practical, question })),
        make("label", {}, say("Weight"), textBox(say("Weight"), page.weight, (typed) => change("weigh", { text: typed }), { size: 3 })),
      ],
    ]);
    strip.replaceChildren(
      ...(page?.answers ?? []).map((answer, index) =>
        button(isMark(answer.mark) ? answer.mark : "·", () => go(index, true), { title: answer.students, tabIndex: -1, "aria-pressed": String(index === place) }),
      ),
    );
    complaint.hidden = !mark.value.trim() || isMark(mark.value);
  }

  function go(index, focus) {
    place = index;
    const [answer, answers] = [current(), view.page?.answers ?? []];
    wasOpen = Boolean(answer) && !isMark(answer.mark);
    const written = answers.flatMap((each) => each.comment.split("\n")).map((each) => each.trim());
    // A comment keeps its letter while the question is open.
    bank = [...new Set([...bank, ...written, ...(view.page?.usualComments ?? [])])].filter(Boolean);
    [sheet.hidden, doubts.hidden, entry.hidden] = [tab !== "answers", tab !== "names", !answer];
    who.textContent = answer ? say("{place} of {count}: {students}", { place: place + 1, count: answers.length, ...answer }) : view.page ? say("Nobody answered this. With the weight 0 it does not count.") : say("There are no written answers.");
    text.textContent = answer?.text ?? "";
    const notes = [
      answer?.earlier && say("This answer has changed since you gave it: {earlier}", answer),
      view.page && !view.page.inGuide && say("This question is not in the guide. It counts with the weight above."),
    ];
    earlier.textContent = notes.filter(Boolean).join(" ");
    [mark.value, comment.value] = [answer?.mark ?? "", answer?.comment ?? ""];
    reusable.replaceChildren(...bank.map((each, n) => button([make("kbd", {}, LETTERS[n] ?? ""), each], () => (reuse(each), mark.focus()), { tabIndex: -1 })));
    drawTop();
    chart.show(view.page, answer);
    if (focus && answer && tab === "answers") {
      mark.focus({ preventScroll: true });
      mark.select();
    }
  }

  function save() {
    const answer = Object.assign(current(), { mark: mark.value, comment: comment.value });
    line.judge({ hand_in: answer.id, question: view.page.question, mark: answer.mark, comment: answer.comment });
    noteChange();
    drawTop();
  }

  /** Adds the comment as a line of its own, or takes it away again. */
  function reuse(phrase) {
    const lines = comment.value.split("\n").filter((each) => each.trim());
    const others = lines.filter((each) => each.trim() !== phrase);
    comment.value = (others.length < lines.length ? others : [...lines, phrase]).join("\n");
    save();
  }

  /** From an answer that had no mark it goes on to the next such, so that late hand-ins are marked in one run of keys. */
  async function step(by) {
    const { answers } = view.page;
    const ahead = wasOpen ? answers.findIndex((each, index) => index > place && !isMark(each.mark)) : place + 1;
    const next = by > 0 ? ahead : (cameFrom.get(place) ?? place - 1);
    if (by > 0) cameFrom.set(next, place);
    if (answers[next]) return go(next, true);
    const from = view.questions.findIndex((each) => each.practical === view.page.practical && each.key === view.page.question);
    const others = by > 0 ? [...view.questions.slice(from + 1), ...view.questions.slice(0, from + 1)].filter((each) => each.left) : view.questions.slice(0, from).reverse();
    if (others.length) load("show", { practical: others[0].practical, question: others[0].key }, by > 0 ? "open" : "last");
    else if (by > 0) {
      // The command may have been run again meanwhile, with late hand-ins.
      await load("show", here(), "same");
      const late = view.questions.find((each) => each.left);
      if (late) load("show", { practical: late.practical, question: late.key });
      else if (!alerts.hasChildNodes()) tell([say("Every answer has a mark. Now write the gradebook and feedback.")]);
    }
  }

  function onKey(event) {
    if (event.isComposing || event.ctrlKey || event.metaKey || event.altKey) return;
    const letter = event.target === mark && event.key.length === 1 ? LETTERS.indexOf(event.key.toLowerCase()) : -1;
    if (event.key !== "Enter" && letter < 0) return;
    event.preventDefault();
    if (mark.readOnly) return;
    if (letter >= 0) bank[letter] && reuse(bank[letter]);
    else if (complaint.hidden) step(event.shiftKey ? -1 : 1);
    else mark.focus();
  }

  for (const box of [mark, comment]) Object.assign(box, { oninput: save, onkeydown: onKey });
  const keys = say("Enter: next. Shift+Enter: back. Tab: comment. A letter in the mark's box adds that comment.");
  const entry = make("div", {}, text, earlier, div("bar", make("label", {}, say("Mark"), mark, `/ ${outOf}`), complaint), comment, reusable, div("quiet", keys));
  const guide = div("marking-guide", asked, make("strong", {}, say("Model answer")), modelAnswer);
  const sheet = make("div", { hidden: true }, strip, div("marking-columns", guide, make("div", {}, who, entry), chart.element));
  adopt(el);
  el.classList.add("labkit-marking");
  el.append(top, div("bar", standing, stale, button(say("Write the gradebook and feedback"), write, { className: "labkit-main" })), alerts, sheet, doubts);
  revive(model).finally(() => load("show", {}));
  return line.close;
}

export default { render };
