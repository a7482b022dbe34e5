// The commands of all the widgets of one work file on this page, and the work itself.
//
// A command is numbered and kept until the kernel has done it. The kernel does each once and in order, and its views
// carry patches for the page's copy of the work. While anything is unanswered the page asks how far the kernel has got,
// and sends the rest again. While nothing is, it sends nothing, so an idle server stays idle.

const [SLOW_MS, PROBE_MS, LONGEST_PROBE_MS, PAUSE_MS, RECONNECT_MS] = [1000, 1500, 8000, 2000, 10000];

/** Apply the kernel's steps from one revision of the work to the next, and return the result. */
function patched(work, steps) {
  const root = { work };
  for (const [path, value, start, count] of steps) {
    const keys = ["work", ...path];
    const [parent, key] = [keys.slice(0, -1).reduce((part, name) => part[name], root), keys.at(-1)];
    parent[key] = start === undefined ? value : parent[key].slice(0, start).concat(value, parent[key].slice(start + count));
  }
  return root.work;
}

function createOutbox() {
  const client = crypto.getRandomValues(new Uint32Array(2)).join("-");
  const lines = new Map();
  const lastOfRole = new Map();
  let commands = [];
  let number = 0;
  let confirmed = null;
  let ahead = null;
  let newest = { revision: -1 };
  let draft = [];
  let [waitingSince, awaySince, touchedAt, reconnectedAt] = [null, null, -Infinity, -Infinity];
  let probe = { round: 0, at: performance.now(), gap: PROBE_MS };
  let [askedForWork, mayHaveMissed, timer] = [false, false, null];

  const since = (time) => (time === null ? 0 : performance.now() - time);
  const everyLine = () => [...lines.values()];
  const isCurrent = (line) => (line.view.sync.done[client] ?? 0) >= (lastOfRole.get(line.view.role) ?? 0);
  const isWaiting = () => commands.length > 0 || !everyLine().every(isCurrent);
  const lacksWork = () => !confirmed || confirmed.revision < newest.revision;
  const lacksSpare = (line) => line.view.spared && line.spare?.edition !== newest.edition;

  function transmit(message, buffers = [], role = null) {
    const open = everyLine().filter((line) => line.reach() === "open");
    (open.find((line) => line.view.role === role) ?? open[0])?.send({ ...message, client }, buffers);
  }

  function dispatch({ op, details, buffers, role, number }) {
    transmit({ op, ...details, role, number }, buffers, role);
  }

  /** Forget the commands whose effect the confirmed work now includes. */
  function settle(done = 0) {
    if (!(commands[0]?.number <= done)) return;
    commands = commands.filter((command) => command.number > done);
    [ahead, waitingSince] = [null, performance.now()];
    probe = { ...probe, at: performance.now(), gap: PROBE_MS };
  }

  function askForWork() {
    if (!askedForWork) transmit({ op: "send_work" });
    askedForWork = true;
  }

  /** Messages keep their order, so a command that was sent before a probe and is not done by its reply was lost. */
  function sendAgain({ round, done, sent }) {
    if (round !== probe.round) return;
    probe = { round: round + 1, at: performance.now(), gap: PROBE_MS };
    const lost = done < sent ? commands.filter((command) => command.number > done) : [];
    for (const command of lost) {
      if (command.once) {
        Object.assign(command, { op: "skip", details: {}, once: false });
        outbox.mishaps.set(command.role, say("A button was pressed while there was no connection, and did nothing. Press it again."));
      }
      dispatch(command);
    }
    const isUnseen = (line) => !isCurrent(line) && lastOfRole.get(line.view.role) <= done;
    if (mayHaveMissed || commands[0]?.number <= done || everyLine().some(isUnseen)) transmit({ op: "send_views" });
    [askedForWork, mayHaveMissed] = [false, false];
    if (lacksWork()) askForWork();
    for (const line of everyLine()) line.askedForSpare = false;
  }

  function tick() {
    const isOpen = everyLine().some((line) => line.reach() === "open");
    if (!isOpen) [awaySince, mayHaveMissed] = [awaySince ?? performance.now(), true];
    else if (awaySince !== null) [awaySince, probe.at] = [null, -Infinity];
    const wantsSpare = everyLine().some((line) => line.askedForSpare);
    if (isOpen && (isWaiting() || lacksWork() || mayHaveMissed || wantsSpare) && since(probe.at) > probe.gap) {
      transmit({ op: "probe", round: probe.round, sent: number });
      probe = { ...probe, at: performance.now(), gap: Math.min(probe.gap * 1.5, LONGEST_PROBE_MS) };
    }
    if (!isOpen && isWaiting()) outbox.reconnect();
    // The other tabs cost the kernel some time, so they are asked for in a pause.
    const line = isOpen && !isWaiting() && since(touchedAt) > PAUSE_MS && everyLine().find((each) => lacksSpare(each) && !each.askedForSpare);
    if (line) {
      [line.askedForSpare, probe.at] = [true, performance.now()];
      line.send({ op: "send_spare", client });
    }
    announce();
  }

  function announce() {
    if (!isWaiting()) waitingSince = null;
    else waitingSince ??= performance.now();
    for (const line of everyLine()) for (const listener of line.listeners) listener();
  }

  function applyAll(work, all) {
    for (const { edit } of all) {
      try {
        edit?.(work);
      } catch (error) {
        if (!error.refusal) console.error(error);
      }
    }
    return work;
  }

  const outbox = {
    client,
    lines,
    isCurrent,
    /** What to tell each role's widget about commands whose own answers it will not draw. */
    mishaps: new Map(),
    trouble: null,
    get commands() {
      return commands;
    },
    get confirmed() {
      return confirmed;
    },
    get newest() {
      return newest;
    },

    /** One of "ended", "away", "late", "slow", "waiting" and "idle". */
    get state() {
      if (lines.size && everyLine().every((line) => line.reach() === "ended")) return "ended";
      if (since(awaySince) > SLOW_MS) return "away";
      if (!isWaiting()) return "idle";
      return since(waitingSince) > (commands[0]?.patience ?? 4000) ? "late" : since(waitingSince) > SLOW_MS ? "slow" : "waiting";
    },

    /** Whether the kernel's file has every edit, and nothing is being typed. */
    get isSaved() {
      return !draft.length && !commands.some(({ edit, isLocal }) => edit || !isLocal) && !["unsaved", "conflict"].includes(outbox.trouble?.kind);
    },

    /** The confirmed work with the edits that are still on their way, and perhaps with what is being typed. */
    work(withDraft = false) {
      if (!confirmed) return null;
      if (commands.some(({ edit }) => edit)) {
        ahead ??= { work: structuredClone(confirmed.work), number: 0 };
        ahead = { work: applyAll(ahead.work, commands.filter((command) => command.number > ahead.number)), number };
      }
      const work = ahead?.work ?? confirmed.work;
      return withDraft && draft.length ? applyAll(structuredClone(work), draft) : work;
    },

    /** A command has `role`, `op` and `details`, and may have an `edit` of the work. One for `once` is not sent again. */
    post(command) {
      if (!isWaiting()) probe.at = performance.now();
      commands.push({ ...command, number: (number += 1) });
      lastOfRole.set(command.role, number);
      [waitingSince, touchedAt] = [waitingSince ?? performance.now(), performance.now()];
      dispatch(commands.at(-1));
      if (command.edit) outbox.copies.keepSoon();
    },

    /** The commands that the box being typed in would send if it were left now. */
    setDraft(typed) {
      if (typed.length || draft.length) outbox.copies.keepSoon();
      [draft, touchedAt] = [typed, performance.now()];
    },

    /** A box that is taken off the page cannot be left, so what was typed in it is sent for it. */
    sendDraft(role) {
      if (draft[0]?.role !== role) return;
      draft.forEach(outbox.post);
      draft = [];
    },

    /** JupyterLab waits ever longer between its attempts, and gives up after seven. */
    reconnect() {
      if (since(reconnectedAt) < RECONNECT_MS || since(awaySince) < 2 * SLOW_MS) return;
      reconnectedAt = performance.now();
      everyLine().find((line) => line.reach() === "away")?.reconnect();
    },

    see(line) {
      const { sync, trouble, refused, role, patch } = line.view;
      if (sync.revision >= newest.revision) newest = sync;
      outbox.trouble = trouble;
      if (refused && !isCurrent(line) && line.isStoodIn) outbox.mishaps.set(role, refused);
      if (patch && confirmed?.revision === sync.revision - 1) {
        [confirmed, ahead] = [{ ...confirmed, revision: sync.revision, work: patched(confirmed.work, patch) }, null];
        outbox.copies.keepSoon();
      }
      if (confirmed?.revision >= sync.revision) settle(sync.done[client]);
      else askForWork();
      announce();
    },

    hear(line, message, buffers) {
      if (message.client !== client) return;
      if (message.download) outbox.copies.receive(message.download, buffers[0]);
      if (message.receipt) sendAgain(message.receipt);
      if (message.spare) Object.assign(line, { spare: JSON.parse(message.spare), askedForSpare: false });
      const whole = message.whole && JSON.parse(message.whole);
      if (whole && !(confirmed?.revision > whole.revision)) {
        const { work, place, ...sync } = whole;
        [confirmed, ahead, askedForWork] = [{ work, place, revision: sync.revision }, null, false];
        if (sync.revision >= newest.revision) newest = sync;
        settle(sync.done[client]);
        outbox.copies.begin();
      }
      announce();
    },

    add(identity, line) {
      lines.set(identity, line);
      timer ??= setInterval(tick, 250);
      outbox.see(line);
    },

    remove(identity) {
      lines.delete(identity);
      if (!lines.size) timer = clearInterval(timer) ?? null;
    },
  };
  outbox.copies = createCopies(outbox);
  return outbox;
}

/** A widget's line to the kernel, which lasts as long as its model, whether or not that is on show. */
function lineOf(model) {
  const [identity, view] = [model.get("identity"), JSON.parse(model.get("view"))];
  const outboxes = (globalThis.labkitOutboxes ??= new Map());
  if (!outboxes.has(view.sync.session)) outboxes.set(view.sync.session, createOutbox());
  const outbox = outboxes.get(view.sync.session);
  if (outbox.lines.has(identity)) return outbox.lines.get(identity);
  const manager = model.widget_manager;
  const kernelId = manager.kernel?.id;
  let own = null;
  const line = {
    outbox,
    view,
    listeners: new Set(),
    /** "ended" once the kernel that made the widget is no more, and "away" while there is no connection to it. */
    reach() {
      const { kernel } = manager;
      if (own && (!own.comm_live || own.comm?.jsServicesComm?.isDisposed)) return "ended";
      if (kernel?.id !== kernelId || kernel?.isDisposed || ["dead", "autorestarting"].includes(kernel?.status)) return "ended";
      return (kernel?.connectionStatus ?? "connected") === "connected" ? "open" : "away";
    },
    send(message, buffers = []) {
      try {
        model.send(message, undefined, buffers);
      } catch (error) {
        console.warn(error);
      }
    },
    reconnect: () => manager.kernel.reconnect().catch(() => {}),
  };
  const look = () => {
    line.view = JSON.parse(model.get("view"));
    outbox.see(line);
  };
  outbox.add(identity, line);
  revive(model);
  manager.get_model(identity).then((found) => {
    own = found;
    own.on("change:view", look);
    own.on("msg:custom", (message, buffers) => outbox.hear(line, message, buffers));
    own.on("destroy", () => outbox.remove(identity));
    look();
  });
  return line;
}

/** For the default export of a widget that must hold the work even if it has never been scrolled into view. */
function initialize({ model }) {
  lineOf(model);
}
