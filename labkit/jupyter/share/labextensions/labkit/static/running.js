// Running a guide's cells as the server plans it. JupyterLab's own commands would scroll and move the focus.

const WIDGET = "application/vnd.jupyter.widget-view+json";
const OUTPUTS = ["stream", "display_data", "execute_result", "error"];
const PLACING = '__import__("importlib").import_module("labkit.widgets.placing")';
// A guide that takes its kernel down would otherwise be run again at each restart, for ever.
const MOST_UNFINISHED = 3;

const sourceOf = (cell) => cell.sharedModel.getSource();
const widgetsOf = (outputs) => outputs.map((output) => output.data?.[WIDGET]?.model_id).filter(Boolean);

/** One open notebook, however many views it has. It sends "change" when its `state` or its `steps` do. */
export class Guide extends EventTarget {
  /** "running", then "live"; or "idle" for a notebook in which nothing is to be run. */
  state = "";
  steps = new Map();
  words = {};
  /** What `keepPlace` gives for each view. */
  views = [];
  #app;
  #ask;
  #context;
  #saved;
  #opened;
  #unfolded = false;
  #watching = false;
  #process = null;
  #unfinished = 0;

  constructor(app, context, ask) {
    super();
    [this.#app, this.#context, this.#ask] = [app, context, ask];
    this.#opened = this.#open().catch(() => this.#become("idle"));
  }

  /** A view has come into sight. Until then the kernel is spared the work and the memory. */
  async show() {
    await this.#opened;
    if (this.state === "idle" || this.#watching) return;
    this.#watching = true;
    const session = this.#context.sessionContext;
    await session.ready;
    // Each process signs its messages differently, which also tells of a restart that another page asked for.
    let heard = null;
    session.iopubMessage.connect((_, { header, content }) => {
      if (content.execution_state !== "idle" || header.session === heard) return;
      heard = header.session;
      if (heard !== this.#process) this.#start();
    });
    session.connectionStatusChanged.connect((_, status) => status === "connected" && this.#start());
    this.#start();
  }

  unfold() {
    if (this.#unfolded) return;
    this.#unfolded = true;
    this.#run((step) => step.folded);
  }

  get #kernel() {
    return this.#context.sessionContext?.session?.kernel;
  }

  #become(state) {
    this.state = state;
    this.dispatchEvent(new Event("change"));
  }

  async #open() {
    const { model, sessionContext, saveState } = this.#context;
    const written = this.#written();
    const plan = await this.#plan();
    if (!plan) return this.#become("idle");
    this.#saved = written;
    saveState.connect((_, state) => state === "completed" && (this.#saved = this.#written()));
    if (plan.notice) {
      this.#app.commands.execute("apputils:notify", { message: plan.notice, type: "warning", options: { autoClose: false } });
    }
    // A saved widget says "model not found" unless this very kernel made it.
    const held = [...model.cells].map((cell) => [cell, cell.outputs?.toJSON() ?? []]).filter(([, all]) => widgetsOf(all).length);
    for (const [cell] of held) cell.outputs.clear();
    this.#settle();
    this.#become(plan.steps.some((step) => step.run) ? "running" : "idle");
    sessionContext.ready.then(async () => {
      const comms = (await this.#kernel?.requestCommInfo({}).catch(() => null))?.content.comms ?? {};
      for (const [cell, outputs] of held) {
        if (cell.outputs?.length === 0 && widgetsOf(outputs).every((id) => id in comms)) cell.outputs.fromJSON(outputs);
      }
      this.#settle();
    });
  }

  /** Only the text that the server has seen is ever run, whatever is typed meanwhile. */
  async #plan() {
    const models = [...this.#context.model.cells];
    const cells = models.map((cell) => ({ kind: cell.type, source: sourceOf(cell), tags: cell.getMetadata("tags") ?? [] }));
    const plan = await this.#ask("plan", { path: this.#context.path, cells });
    this.steps = new Map(plan?.steps.map((step, place) => [models[place], { ...step, source: cells[place].source }]));
    this.words = plan?.words ?? {};
    return plan;
  }

  /** Bring the guide to life, once for each process of the kernel. */
  async #start() {
    const kernel = this.#kernel;
    let process;
    try {
      const { header } = await kernel.requestExecute({ code: "", silent: true }).done;
      if (header.session === this.#process) return;
      process = this.#process = header.session;
      await this.#plan();
      const sources = [...this.steps.values()].filter((step) => step.run).map((step) => step.source);
      const isPython = (await kernel.info).language_info.name === "python";
      if (!isPython || !sources.length || ++this.#unfinished > MOST_UNFINISHED) return this.#become("idle");
      this.#become("running");
      await Promise.all(this.views.map((view) => view.untilFree()));
      if (process !== this.#process) return;
      const user_expressions = { fresh: `${PLACING}.begin(${JSON.stringify(sources)})` };
      const { content } = await kernel.requestExecute({ code: "", silent: true, user_expressions }).done;
      const fresh = content.user_expressions.fresh.data?.["text/plain"];
      if (!fresh) return this.#become("idle"); // This kernel has no labkit.
      const wanted = (step) => (step.run !== "code" || fresh === "True") && (!step.folded || this.#unfolded);
      if (await this.#run(wanted)) this.#unfinished = 0;
    } catch {
      // The kernel or the server has gone. Whichever answers next is started afresh.
      if (process === this.#process) this.#process = null;
    }
  }

  /** Resolves to whether the kernel lived through it. */
  async #run(wanted) {
    const chosen = [...this.steps].filter(([, step]) => step.run && wanted(step));
    if (!chosen.length || !this.#process || !this.#kernel || this.state === "idle") return false;
    this.#become("running");
    const runs = await Promise.allSettled(chosen.map(([cell, step]) => this.#execute(cell, step)));
    const lived = runs.every(({ status }) => status === "fulfilled");
    if (lived) this.#become("live");
    return lived;
  }

  async #execute(cell, { run, source }) {
    const code = run === "widget" ? `${PLACING}.place(${JSON.stringify(source)})` : source;
    const future = this.#kernel.requestExecute({ code, store_history: run === "code", stop_on_error: false, allow_stdin: false });
    const [process, outputs] = [this.#process, []];
    future.onIOPub = ({ header, content }) => {
      if (OUTPUTS.includes(header.msg_type)) outputs.push({ ...content, output_type: header.msg_type });
    };
    const { content } = await future.done;
    if (cell.isDisposed) return;
    const shown = widgetsOf(cell.outputs.toJSON());
    if (cell.trusted && shown.length && String(shown) === String(widgetsOf(outputs))) return;
    const before = JSON.stringify(shown);
    await Promise.all(this.views.map((view) => view.beforeReplacing(cell)));
    if (cell.isDisposed || cell.executionState === "running" || sourceOf(cell) !== source) return;
    // While the reader typed, the cell may have been run by hand, or yet another kernel may have started.
    if (process !== this.#process || JSON.stringify(widgetsOf(cell.outputs.toJSON())) !== before) return;
    // In this order, or outputs that came with the file would be trusted too.
    cell.outputs.clear();
    cell.trusted = true;
    for (const output of outputs) cell.outputs.add(output);
    cell.executionCount = run === "code" ? content.execution_count : null;
    this.#settle();
  }

  /** What the user has put into the notebook, cell by cell. */
  #written() {
    return [...this.#context.model.cells].map((cell) => {
      const { trusted, ...metadata } = cell.metadata;
      return { text: JSON.stringify([cell.type, sourceOf(cell), metadata]), count: cell.executionCount };
    });
  }

  /** Outputs that come back at the next opening are no reason to ask about unsaved changes. */
  #settle() {
    const model = this.#context.model;
    if (this.#context.isDisposed) return;
    const now = this.#written();
    const isSaved = ({ text, count }, place) =>
      text === this.#saved[place].text && (count === this.#saved[place].count || this.steps.get(model.cells.get(place))?.run);
    if (now.length === this.#saved.length && now.every(isSaved)) model.dirty = false;
  }
}
