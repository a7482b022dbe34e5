// The exercises without a kernel: answers are given and kept, and only their check has to wait.

/** Each gives a prompt's options as they stand after a command. */
const ANSWERING = {
  pick(given, { option }, { chain, repeats, longest }) {
    if (!chain) return [option];
    if (given.length === longest) refuseEdit(say("The list is full. Remove something from it first."));
    return repeats || !given.includes(option) ? [...given, option] : given;
  },
  remove: (given, { place }) => given.toSpliced(place, 1),
  move: (given, { place, to }) => (given[place] && given[to] ? given.toSpliced(place, 1).toSpliced(to, 0, given[place]) : given),
};

function createWorksheetStandIn(model) {
  const line = lineOf(model);
  let task = line.view.task;
  const givenTo = ({ key, options }, work) => (work.attempts[key]?.text ?? "").split(" ").filter((each) => options.some(([name]) => name === each));

  return {
    plan(op, details, view) {
      if (op === "open") return line.spare?.tasks ? { isLocal: true } : null;
      const prompt = ANSWERING[op] && view.prompts.find(({ key }) => key === details.prompt);
      const edit = (work) => {
        const text = ANSWERING[op](givenTo(prompt, work), details, prompt).join(" ");
        EDITS.attempt(work, { key: prompt.key, text }, { row: 0 });
      };
      return prompt ? { edit } : null;
    },
    follow: (op, details) => op === "open" && (task = details.task),
    caughtUp: (view) => (task = view.task),
    show(view, work) {
      const page = task === view.task ? view : line.spare?.tasks?.[task];
      const isEdited = line.outbox.commands.some(({ edit, role }) => edit && role === "form");
      // One answer's verdict may depend on another answer.
      const verdict = page === view && !isEdited ? {} : { state: "open", message: "" };
      return page && { ...view, ...page, prompts: page.prompts.map((prompt) => ({ ...prompt, ...verdict, given: givenTo(prompt, work) })) };
    },
  };
}
