// From a chart's layers to the attributes of bqplot's marks. Each mark costs a redraw, so layers of one look share one.

const STACKING = ["area", "band", "errors", "line", "points", "text"];

function themed([light, dark]) {
  return `color-mix(in srgb, ${light}, ${dark} var(--labkit-darkness))`;
}

/** The marks of a drawing, from the lowest up. Points and texts are not clipped, so those not `inside` are left out. */
function marksOf(layers, numbers, inside) {
  const groups = new Map();
  const add = (look, layer) => groups.get(look)?.push(layer) ?? groups.set(look, [layer]);
  for (const described of layers) {
    const { kind, marker, hollow, thin, large, dash, errors } = described;
    const [x, y, dx, dy] = [described.x, described.y, ...(errors ?? [])].map((ends) => numbers.subarray(...ends));
    const layer = { ...described, x, y, colour: themed(described.shades) };
    if (errors) add("errors", { ...layer, kind: "errors", ...errorCrosses(x, y, dx, dy) });
    add({ points: `points ${marker} ${hollow} ${thin} ${large}`, line: `line ${dash} ${thin}` }[kind] ?? kind, layer);
  }
  const level = ({ kind, large, thin }) => STACKING.indexOf(kind) + (large ? 0.6 : thin ? 0 : 0.3);
  return [...groups].map(([look, own]) => ({ look, level: level(own[0]), ...MARK_MAKERS[own[0].kind](own, inside) }));
}

function errorCrosses(x, y, dx, dy) {
  return {
    x: [...x].flatMap((at, i) => [at, at, NaN, at - dx[i], at + dx[i], NaN]),
    y: [...y].flatMap((at, i) => [at - dy[i], at + dy[i], NaN, at, at, NaN]),
  };
}

/** Layers joined into one path with gaps. bqplot breaks a line only at a missing y, and needs a real last point. */
function joinedPath(layers) {
  const [x, y] = [[], []];
  for (const layer of layers) {
    layer.x.forEach((at, i) => {
      x.push(at);
      y.push(Number.isFinite(at) ? layer.y[i] : NaN);
    });
    x.push(NaN);
    y.push(NaN);
  }
  x.length = y.length = y.findLastIndex(Number.isFinite) + 1;
  return { x, y, colour: layers[0].colour, tint: layers[0].tint };
}

function linesMark(bundles, fixed) {
  const paths = bundles.map(joinedPath).filter(({ x }) => x.length);
  const [x, y, colors, tints] = ["x", "y", "colour", "tint"].map((name) => paths.map((path) => path[name]));
  return { type: "Lines", fixed, data: { x, y, colors, ...(fixed.fill && { fill_colors: colors, fill_opacities: tints }) } };
}

function byColour(layers) {
  return [...new Set(layers.map(({ colour }) => colour))].map((own) => layers.filter(({ colour }) => colour === own));
}

function filledMark(layers) {
  return linesMark(layers.map((layer) => [layer]), { fill: "inside", stroke_width: 0 });
}

function placedMark(type, wordsAs, layers, inside, fixed) {
  const [x, y, colors, words, readings] = [[], [], [], [], []];
  for (const layer of layers) {
    layer.x.forEach((at, i) => {
      if (!inside(at, layer.y[i])) return;
      x.push(at);
      y.push(layer.y[i]);
      colors.push(layer.colour);
      words.push(layer.names[i] ?? (layer.rows.length ? say("Row {row}", { row: layer.rows[i] + 1 }) : layer.label));
      readings.push(layer.rows.length > 0 && { table: layer.table, row: layer.rows[i] });
    });
  }
  const data = { x, y, colors: new Set(colors).size > 1 ? colors : colors.slice(0, 1), [wordsAs]: words };
  return { type, fixed: { ...fixed, apply_clip: false }, data, readings };
}

const MARK_MAKERS = {
  area: filledMark,
  band: filledMark,
  errors: (layers) => linesMark(byColour(layers), { stroke_width: 1, opacities: [0.6] }),
  line: (layers) => linesMark(byColour(layers), { line_style: layers[0].dash, stroke_width: layers[0].thin ? 1.1 : 1.9 }),
  text: (layers, inside) => placedMark("Label", "text", layers, inside, { default_size: 11, font_weight: "normal", align: "middle" }),
  points(layers, inside) {
    const [{ marker, hollow, thin, large }] = layers;
    return placedMark("Scatter", "names", layers, inside, {
      marker,
      fill: !hollow,
      stroke_width: hollow ? 1.5 : 0,
      default_size: large ? 110 : thin ? 12 : hollow ? 60 : 42,
      display_names: false,
      names_unique: false,
    });
  },
};
