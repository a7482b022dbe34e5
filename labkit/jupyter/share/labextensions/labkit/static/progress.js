// A further column in the start page's list of guides. It is only in the page, and never saved with the notebook.

const isIndex = (cell) => cell.model.type === "markdown" && [cell.model.getMetadata("tags")].flat().includes("index");

function guideOf(row) {
  const link = [...row.querySelectorAll("a[href]")].find(({ pathname }) => pathname.endsWith(".ipynb"));
  return link && decodeURIComponent(link.pathname.split("/").at(-1));
}

function write(row, tag, text) {
  const cell = row.querySelector(".labkit-progress") ?? row.appendChild(document.createElement(tag));
  cell.className = "labkit-progress";
  if (cell.textContent !== text) cell.textContent = text;
  return cell;
}

export const isStartPage = (panel) => panel.content.widgets.some(isIndex);

/** Returns the function that brings the column up to date. */
export function addProgress(panel, ask) {
  let progress = null;

  function draw() {
    const cells = progress && !panel.isDisposed ? panel.content.widgets.filter(isIndex) : [];
    for (const table of cells.flatMap((cell) => [...cell.node.querySelectorAll("table:has(thead)")])) {
      const rows = [...table.querySelectorAll("tbody tr")].map((row) => [row, progress.guides[guideOf(row)]]);
      if (!rows.some(([, guide]) => guide)) continue;
      write(table.tHead.rows[0], "th", progress.heading);
      for (const [row, guide] of rows) write(row, "td", guide?.text ?? "").dataset.started = Boolean(guide?.started);
    }
  }

  async function refresh() {
    if (!panel.isVisible) return;
    progress = (await ask("progress", { path: panel.context.path }).catch(() => null)) ?? progress;
    draw();
  }

  // JupyterLab draws a cell's Markdown late, and again after each edit.
  new MutationObserver(draw).observe(panel.content.node, { childList: true, subtree: true });
  window.addEventListener("focus", refresh);
  panel.disposed.connect(() => window.removeEventListener("focus", refresh));
  return refresh;
}
