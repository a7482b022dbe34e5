// The work outside the kernel: its copy in the browser's storage, and its downloads.
//
// Each page writes only a copy of its own, so nobody's typing replaces another group's. An earlier copy is removed when
// the file has all of it, or when somebody says to forget it.

const [COPY_KEY, DOWNLOAD_KEY] = ["labkit-copy:", "labkit-downloaded:"];

/** Storage may be full, or blocked altogether. */
function withStorage(action, otherwise = null) {
  try {
    return action(localStorage);
  } catch {
    return otherwise;
  }
}

/** What a student has entered, without what labkit keeps beside it. */
function enteredIn(work) {
  const each = (object, pick) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, pick(value)]));
  const ofSheet = ({ rows, columns, excluded }) => ({
    rows,
    units: rows.length ? columns.map(({ unit }) => unit) : [],
    excluded: Object.fromEntries(excluded.map((number) => [number, true])),
  });
  const ofTest = (test) => test && { tables: each(test.tables, ofSheet), settings: { ...test.settings, ...test.unchecked }, traces: test.traces };
  const texts = (object) => each(object, ({ text }) => text);
  return { own: ofTest(work.own), example: ofTest(work.example), names: work.names, answers: texts(work.answers), attempts: texts(work.attempts) };
}

function isWithin(part, whole) {
  if (!part) return true;
  return typeof part === "object" ? Object.entries(part).every(([key, value]) => isWithin(value, whole?.[key])) : part === whole;
}

function holdsAll(work, copy) {
  const [whole, part] = [work, copy].map(enteredIn);
  // The kernel adds the unit to a bare number.
  for (const [key, text] of Object.entries(copy.own.unchecked ?? {})) {
    if (whole.own.settings[key]?.startsWith(`${text.trim()} `)) delete part.own.settings[key];
  }
  return isWithin(part, whole);
}

function checksum(text) {
  let sum = 0;
  for (let index = 0; index < text.length; index += 1) sum = (Math.imul(sum, 31) + text.charCodeAt(index)) | 0;
  return sum;
}

function createCopies(outbox) {
  let [timer, written, awaited, begun, forgotten] = [null, null, null, false, null];
  let [downloaded, earlier] = [null, []];
  const place = () => outbox.confirmed.place;
  const prefix = () => `${COPY_KEY}${place().path}:`;
  const isBlank = (work) => isWithin(enteredIn(work), {});

  /** Whether the file has since been changed on purpose: it had all of this copy, and is still the same file. */
  const isOutdated = (copy) => copy.saved && copy.host === place().host && outbox.newest.savedAt !== null && outbox.newest.savedAt >= copy.savedAt;

  function findOffers(storage) {
    const found = [];
    for (const key of Object.keys(storage).filter((each) => each.startsWith(prefix()))) {
      withStorage(() => {
        const copy = JSON.parse(storage.getItem(key));
        if (holdsAll(outbox.confirmed.work, copy.work) || isOutdated(copy)) return storage.removeItem(key);
        found.push({ key, ...copy });
        // Its file is gone. Whatever is typed here from now on is no later version of it.
        if (copy.saved) storage.setItem(key, JSON.stringify({ ...copy, saved: false }));
      });
    }
    return found.sort((one, other) => other.time - one.time);
  }

  /** A form whose kernel has ended goes on adding to its copy, perhaps after the offers were found. */
  function readAgain({ key }) {
    if (!key?.startsWith(prefix()) || key === prefix() + outbox.client) return;
    const copy = withStorage((storage) => JSON.parse(storage.getItem(key)));
    const known = earlier.find((offer) => offer.key === key);
    if (!copy || !(known ? copy.time !== known.time : copy.ended)) return;
    const fresh = withStorage(() => holdsAll(outbox.confirmed.work, copy.work), true) ? [] : [{ key, ...copy }];
    [earlier, copies.offers] = [earlier, copies.offers].map((all) => [...fresh, ...all.filter((offer) => offer.key !== key)]);
  }

  function keep() {
    timer = clearTimeout(timer) ?? null;
    const work = outbox.work(true);
    if (!work) return;
    const [text, key, { savedAt }] = [JSON.stringify(work), prefix() + outbox.client, outbox.newest];
    const [sum, saved] = [checksum(text), outbox.isSaved];
    // Until there is a file, the work has only what the course gives.
    const blank = isBlank(work) || (saved && !savedAt);
    const time = sum === written?.sum ? written.time : written || !savedAt ? Date.now() : savedAt * 1000;
    written = { sum, time };
    copies.changedSince = blank || sum === downloaded?.sum ? null : (copies.changedSince ?? Date.now());
    const store = (storage) => {
      if (blank || sum === forgotten) storage.removeItem(key);
      else storage.setItem(key, `{"work":${text},${JSON.stringify({ time, saved, savedAt, host: place().host, ended: outbox.state === "ended" }).slice(1)}`);
      return true;
    };
    copies.isKept = withStorage(store, false) && sum !== forgotten;
    copies.hasOwn = copies.isKept && !blank;
    // The browser tells only other pages.
    dispatchEvent(new StorageEvent("storage", { key }));
    earlier.filter((offer) => saved && holdsAll(work, offer.work)).forEach(copies.forget);
  }

  function noteDownload() {
    keep();
    downloaded = { time: Date.now(), sum: written.sum, host: place().host };
    copies.changedSince = null;
    if (place().binder) withStorage((storage) => storage.setItem(DOWNLOAD_KEY + place().path, JSON.stringify(downloaded)));
  }

  const copies = {
    /** Earlier copies that have something which the file lacks, newest first. */
    offers: [],
    /** Whether what is typed goes into a copy, and whether there is one now. */
    isKept: true,
    hasOwn: false,
    /** When the work first differed from its last download. */
    changedSince: null,
    get downloadedAt() {
      return downloaded?.time;
    },

    begin() {
      if (!begun) {
        begun = true;
        copies.offers = earlier = withStorage(findOffers, []);
        const last = withStorage((storage) => JSON.parse(storage.getItem(DOWNLOAD_KEY + place().path)));
        if (last?.host === place().host) downloaded = last;
        addEventListener("storage", readAgain);
        addEventListener("pagehide", () => timer && keep());
        addEventListener("beforeunload", (event) => outbox.lines.size && !outbox.isSaved && !copies.isKept && event.preventDefault());
      }
      keep();
    },

    keepSoon() {
      timer ??= setTimeout(keep, 500);
    },

    putOff(offer) {
      copies.offers = copies.offers.filter((other) => other !== offer);
    },

    forget(offer) {
      withStorage((storage) => storage.removeItem(offer.key));
      earlier = earlier.filter((other) => other !== offer);
      copies.putOff(offer);
    },

    /** Until the work next changes. */
    forgetOwn() {
      keep();
      forgotten = written.sum;
      keep();
    },

    saveFile: (work) => save(place().name, JSON.stringify(work)),

    /** The kernel's file is waited for only briefly, since the page has the same work. */
    download(askKernel) {
      const fromPage = () => {
        awaited = null;
        copies.saveFile(outbox.work(true));
        noteDownload();
      };
      if (!askKernel) return fromPage();
      clearTimeout(awaited);
      awaited = setTimeout(fromPage, 3 * SLOW_MS);
      askKernel();
    },

    receive(name, content) {
      const isWork = name === outbox.confirmed?.place.name;
      if (isWork && awaited === null && downloaded) return;
      if (isWork) awaited = clearTimeout(awaited) ?? null;
      save(name, content);
      // The view that follows may bring what another window has added.
      if (outbox.confirmed && (isWork || name.endsWith("-hand-in.zip"))) setTimeout(noteDownload, 300);
    },
  };
  return copies;
}
