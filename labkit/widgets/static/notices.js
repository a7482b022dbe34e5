// What the widgets say of the last command and of where the work is kept, and the buttons that go with that.

function downloadButton(link, label = say("Download the work file")) {
  return button(label, () => link.send("download_work"));
}

/** `holds` is whether this widget goes on without the kernel, and `isKept` whether the browser has a copy. */
function silenceAlert(state, holds, isKept, link) {
  const cause = {
    ended: say("The kernel has stopped. Results wait until you restart it."),
    away: say("There is no connection to the server."),
    late: say("The kernel has not answered. Buttons and results wait for it."),
  }[state];
  const advice =
    state === "late"
      ? say("You can go on typing, but your latest edits are not saved yet. If no cell is running, download the work file.")
      : say("You can go on typing. Download the work file before you leave this page.");
  const sentences = [cause, holds && advice, holds && !isKept && say("This browser has no copy.")];
  const words = make("span", {}, sentences.filter(Boolean).join(" "));
  return make("div", { className: "labkit-alert labkit-bad labkit-silence", role: "alert" }, words, link.line.outbox.confirmed && downloadButton(link));
}

function binderReminder(link) {
  const words = say("Binder deletes your files after some minutes without activity, and you have changes that are not downloaded.");
  return make("div", { className: "labkit-alert labkit-suspect labkit-reminder", role: "status" }, make("span", {}, words), downloadButton(link));
}

function lastDownload(time, link) {
  const label = time ? say("Downloaded at {time}", { time: new Date(time).toLocaleTimeString(LOCALES, { timeStyle: "short" }) }) : say("Not downloaded yet");
  return Object.assign(downloadButton(link, `↓ ${label}`), { title: say("Download the work file") });
}

function ownCopy(copies) {
  if (!copies.hasOwn) return make("span", {}, say("This browser has no copy of the work."));
  const words = say("This browser keeps a copy, and may offer it to the next person who uses this computer.");
  return [make("span", {}, words), button(say("Forget the copy"), copies.forgetOwn)];
}

function copyOffer(offer, copies, take) {
  const { names, own } = offer.work;
  const values = { names: names.trim().slice(0, 200), time: new Date(offer.time).toLocaleString(LOCALES, { dateStyle: "medium", timeStyle: "short" }) };
  const rows = Object.values(own.tables).reduce((count, sheet) => count + sheet.rows.length, 0);
  const sentences = [
    values.names
      ? say("This browser has a copy of work by {names}, made on {time}, with entries that are not here.", values)
      : say("This browser has a copy of work with no names, made on {time}, with entries that are not here.", values),
    rows > 0 && sayCount("It has {count} row.", "It has {count} rows.", rows),
  ];
  const forget = () => confirm(say("This may be the only copy of somebody's work. Forget it for good?")) && copies.forget(offer);
  return make(
    "div",
    { className: "labkit-alert labkit-ask labkit-offer", role: "status" },
    make("span", {}, sentences.filter(Boolean).join(" ")),
    button(say("Use this copy"), () => take(offer), { title: say("What is here now is kept in another file.") }),
    button(say("Download it"), () => copies.saveFile(offer.work)),
    button(say("Not now"), () => copies.putOff(offer)),
    button(say("Forget it"), forget),
  );
}

function uploadButton(label, view, link, refuse, accept = "") {
  const picker = make("input", { type: "file", hidden: true, accept, "aria-label": label });
  picker.onchange = async () => {
    const [file] = picker.files;
    if (file?.size > view.limit) {
      refuse(say("{name} is larger than the limit of {limit} MB.", { name: file.name, limit: view.limit / 1e6 }));
    } else if (file) link.send("upload", { name: file.name }, [await file.arrayBuffer()]);
    picker.value = "";
  };
  return [button(label, () => picker.click()), picker];
}

const CHOICES = {
  unsaved: [[say("Try again"), "retry"]],
  conflict: [
    [say("Keep this version"), "mine"],
    [say("Load the other version"), "theirs"],
  ],
  restored: [
    [say("Go on with it"), "restored"],
    [say("Start afresh"), "nothing"],
  ],
  damaged: [[say("Understood"), "nothing"]],
};

/** What went wrong, what was just done, and any trouble with saving. */
function alerts(view, link, choices = {}) {
  const trouble = view.trouble;
  const unsaved = trouble && ["unsaved", "conflict"].includes(trouble.kind);
  return [
    (unsaved || choices[trouble?.kind]) &&
      make(
        "div",
        { className: "labkit-alert labkit-bad", role: "alert" },
        make("span", {}, trouble.message),
        (choices[trouble.kind] ?? []).map(([label, keep]) => button(label, () => link.send("resolve", { keep }))),
        unsaved && button(say("Download my work"), () => link.send("download_work")),
      ),
    view.refused && make("div", { className: "labkit-alert labkit-bad", role: "alert" }, view.refused),
    view.told.length > 0 && make("div", { className: "labkit-alert", role: "status" }, view.told.join(" ")),
  ];
}

/** The alerts of a widget that asks no questions of its own, and the text of any findings. */
function drawAlerts(element, view, link) {
  rebuild(element, [view.trouble, view.refused, view.told, view.findings], () => [
    alerts(view, link),
    (view.findings ?? []).map((text) => make("div", { className: "labkit-alert labkit-suspect", role: "status" }, text)),
  ]);
}
