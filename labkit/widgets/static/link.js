// What a widget on the page has of the kernel: sending commands, drawing views, and saying truly how the work stands.

const MOVES_ROWS = ["insert", "delete", "clear", "undo", "redo", "own", "example"];
const REMIND_MS = 5 * 60_000;

/**
 * `draw(view)` runs for each view that has caught up with this page's commands, so an older one never wipes out what
 * has been typed since. A widget that goes on without the kernel gives a `standIn`:
 * - `plan(op, details, view)` is null for a command that needs the kernel. Otherwise it has the command's `edit` of the
 *   work, or `isLocal` if that changes only what is shown. `unforeseen` marks one that may move rows in an unknown way.
 * - `show(view, work)` is the view to draw in place of the kernel's, or null if it cannot be told.
 * - `follow(op, details)` and `caughtUp(view)`, if it has them, are told of each command and each view of the kernel.
 */
function connect(model, el, draw, standIn = null) {
  const line = lineOf(model);
  const { outbox } = line;
  const { role } = line.view;
  const [trouble, offers] = [make("div"), make("div")];
  let [shown, drawnFrom, rehearsed] = [null, null, null];
  let [pressed, notice] = [false, ""];
  const isGone = () => ["ended", "away"].includes(outbox.state);
  const isOffline = () => isGone() || outbox.state === "late";
  const isUnsaved = () => isOffline() || outbox.trouble?.kind === "unsaved";

  function refuse(message) {
    notice = message;
    // A menu or a slider goes back to what is in use.
    for (const part of el.querySelectorAll("*")) delete part.signature;
    drawnFrom = null;
    queueMicrotask(link.update);
  }

  function send(op, details, options) {
    const command = { role, op, details, ...options, ...standIn?.plan(op, details, shown ?? line.view) };
    if (rehearsed) return command.edit && rehearsed.push(command);
    outbox.setDraft([]);
    if (isGone() && !(outbox.confirmed && (command.edit || command.isLocal))) {
      outbox.reconnect();
      return refuse(say("That needs the kernel, and there is no connection to it. Nothing was changed."));
    }
    if (isOffline() && outbox.confirmed && command.edit) {
      try {
        command.edit(structuredClone(outbox.work()));
      } catch (error) {
        return refuse(error.message);
      }
      if (details.table) overruleUnforeseen();
    }
    notice = "";
    standIn?.follow?.(op, details);
    outbox.post(command);
    el.dataset.busy = "true";
    // The page moves the rows itself where it can, so that no keystroke has to wait for the kernel.
    if (["insert", "delete"].includes(op) && command.edit && outbox.confirmed) line.isStoodIn = true;
    if (MOVES_ROWS.includes(op) && !isOffline()) el.dataset.moving = "true";
    queueMicrotask(link.update);
  }

  /** An edit is meant for the rows on show. If an unanswered command may have moved them, the page's work prevails. */
  function overruleUnforeseen() {
    const unforeseen = outbox.commands.filter((command) => command.unforeseen);
    if (unforeseen.length) replaceWork(structuredClone(outbox.work()), "overrule");
    for (const command of unforeseen) command.unforeseen = false;
  }

  function replaceWork(work, op) {
    const buffers = [new TextEncoder().encode(JSON.stringify(work)).buffer];
    outbox.post({ role, op, details: {}, buffers, edit: (old) => Object.assign(old, structuredClone(work)) });
    el.dataset.busy = "true";
  }

  function redraw() {
    const isCurrent = outbox.isCurrent(line);
    if (isCurrent) line.isStoodIn = false;
    else if (standIn && outbox.confirmed && outbox.state !== "waiting") line.isStoodIn = true;
    const from = [line.view, notice, ...(isCurrent ? [] : [outbox.commands.at(-1), outbox.confirmed, line.spare])];
    if (!isCurrent && isOffline()) assign(el.dataset, "moving", "false");
    if (pressed || !(isCurrent || line.isStoodIn || notice) || from.every((part, index) => part === drawnFrom?.[index])) return;
    drawnFrom = from;
    if (isCurrent) standIn?.caughtUp?.(line.view);
    const view = isCurrent || !line.isStoodIn ? line.view : standIn.show({ ...line.view, told: [], refused: "" }, outbox.work());
    if (!view) return;
    const mishap = isCurrent && outbox.mishaps.get(role);
    if (mishap) outbox.mishaps.delete(role);
    draw((shown = notice || mishap ? { ...view, refused: notice || [...new Set([mishap, view.refused])].join(" ").trim() } : view));
    if (isCurrent) el.dataset.busy = el.dataset.moving = "false";
    else if (!outbox.commands.some((command) => command.unforeseen)) el.dataset.moving = "false";
  }

  function savedWords() {
    if (outbox.trouble?.kind === "conflict") return say("Saved in another file");
    if (!outbox.isSaved) return say("Not saved yet");
    return line.view.file ? say("Saved in {file}", line.view) : say("Saved");
  }

  function drawStanding() {
    const state = outbox.state;
    const words = isGone() ? say("Not being saved") : isUnsaved() ? say("Not saved") : savedWords();
    assign(link.standing, "textContent", words);
    assign(link.standing, "className", isUnsaved() ? "labkit-bad" : "");
    assign(el.dataset, "behind", String(isOffline() && outbox.commands.some(({ edit }) => edit)));
    const concerns = isGone() || (state === "late" && !outbox.isCurrent(line));
    const { copies, confirmed } = outbox;
    const leads = ["form", "hand-in"].includes(role) && Boolean(confirmed);
    const reminds = leads && confirmed.place.binder && copies.changedSince !== null && Date.now() - copies.changedSince > REMIND_MS;
    const holds = Boolean(standIn && confirmed);
    rebuild(trouble, [concerns && [state, holds, copies.isKept], reminds], () =>
      concerns ? silenceAlert(state, holds, copies.isKept, link) : reminds && binderReminder(link),
    );
    if (isGone()) closeConnectionDialog(el);
    const offered = leads && !isGone() ? copies.offers.slice(0, 3) : [];
    const take = (offer) => {
      copies.putOff(offer);
      replaceWork(offer.work, "take_copy");
    };
    rebuild(offers, offered.map(({ key, time }) => [key, time]), () => offered.map((offer) => copyOffer(offer, copies, take)));
    rebuild(link.ownCopy, copies.hasOwn, () => ownCopy(copies));
    rebuild(link.downloaded, [confirmed?.place.binder, copies.downloadedAt], () => confirmed?.place.binder && lastDownload(copies.downloadedAt, link));
  }

  const link = {
    line,
    /** Warnings and offers about the work, for the widget to place. So are `standing`, `ownCopy` and, on Binder, `downloaded`. */
    waiting: make("div", {}, trouble, offers),
    standing: make("span"),
    ownCopy: div("bar"),
    downloaded: make("span"),

    send(op, details = {}, buffers = [], patience = 4000) {
      if (op !== "download_work" || !outbox.confirmed) return send(op, details, { buffers, patience });
      outbox.copies.download(!isOffline() && (() => send(op, details, { isLocal: true })));
    },

    /** For a command that would do harm if it were done later, such as starting a pump. */
    sendOnce: (op, details = {}) => send(op, details, { once: true }),

    update() {
      // A refusal for want of a connection ends with it.
      if (notice && !isOffline()) notice = "";
      redraw();
      drawStanding();
    },
  };

  // The widget's own script has the first word, once it has built its parts.
  queueMicrotask(() => line.listeners.add(link.update));
  const noteDraft = ({ target }) => {
    if (!standIn || !target.draft) return;
    rehearsed = [];
    try {
      target.draft();
      outbox.setDraft(rehearsed);
    } finally {
      rehearsed = null;
    }
    drawStanding();
  };
  el.addEventListener("input", noteDraft);
  el.addEventListener("keyup", (event) => event.key === "Escape" && noteDraft(event));
  el.addEventListener("focusout", () => queueMicrotask(() => el.isConnected && outbox.setDraft([])));
  // Pressing a button commits the cell being typed, and a redraw before the release would swallow the click.
  el.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.target.closest("button")) return;
    pressed = true;
    const listening = new AbortController();
    const release = () => {
      listening.abort();
      setTimeout(() => {
        pressed = false;
        link.update();
      });
    };
    for (const name of ["pointerup", "pointercancel"]) {
      window.addEventListener(name, release, { capture: true, signal: listening.signal });
    }
  });
  el.addEventListener("keydown", (event) => {
    if (!isSaveKey(event)) return;
    event.preventDefault();
    event.target.commit?.();
    if (isUnsaved()) link.send("download_work");
    else pressSaveKey(el.parentElement, event);
  });
  adopt(el);
  guardTyping(el, () => line.reach() !== "open", () => outbox.sendDraft(role));
  return link;
}
