// What JupyterLab expects of a prebuilt extension, written by hand so that nothing has to be built.
// The protocol is undocumented; tests/browser/test_opening.py holds JupyterLab to it.
{
  const here = document.currentScript.src;
  // These names carry no hash, so a browser's cache could otherwise outlive an update of labkit.
  const address = (name) => new URL(`${name}?${Date.now()}`, here).href;

  /** The answer of labkit's server extension, or null. */
  async function askServer({ baseUrl, token }, topic, question) {
    const xsrf = document.cookie.match(/\b_xsrf=([^;]*)/)?.[1];
    const reply = await fetch(`${baseUrl}labkit/${topic}`, {
      method: "POST",
      headers: { ...(token && { Authorization: `token ${token}` }), ...(xsrf && { "X-XSRFToken": xsrf }) },
      body: JSON.stringify(question),
    });
    return reply.ok ? reply.json() : null;
  }

  /** Call `react` each time that a notebook's tab comes to the front. JupyterLab hides a tab in one of several ways. */
  function whenShown(panel, react) {
    let wasVisible = false;
    function look() {
      if (panel.isVisible && !wasVisible) react();
      wasVisible = panel.isVisible;
    }
    new MutationObserver(look).observe(panel.node, { attributes: true });
    look();
  }

  async function activate(app) {
    if (!app.docRegistry) return; // Voila loads extensions too.
    const modules = Promise.all(["running.js", "folding.js", "replacing.js", "progress.js"].map((name) => import(address(name))));
    document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href: address("style.css") }));
    const ask = (topic, question) => askServer(app.serviceManager.serverSettings, topic, question);
    const guides = new WeakMap();
    app.docRegistry.addWidgetExtension("Notebook", {
      createNew(panel, context) {
        Promise.all([modules, context.ready]).then(([[{ Guide }, { arrange }, { keepPlace }, { isStartPage, addProgress }]]) => {
          if (panel.isDisposed) return;
          if (!guides.has(context)) guides.set(context, new Guide(app, context, ask));
          const guide = guides.get(context);
          arrange(panel, guide);
          guide.views.push(keepPlace(panel));
          whenShown(panel, () => guide.show());
          if (isStartPage(panel)) whenShown(panel, addProgress(panel, ask));
        });
      },
    });
  }

  (window._JUPYTERLAB ??= {}).labkit = {
    init() {},
    get: async () => () => ({ __esModule: true, default: { id: "labkit:opening", autoStart: true, activate } }),
  };
}
