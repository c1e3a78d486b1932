// Where things lie, as a tree or on a map.
//
// A layout has `places`, from each thing to its point; `bounds`, the two corners of what should be
// seen at first; and `folds`, the things that stand for hidden nodes.

const ROW = 22;
const FOLD_WIDTH = 90;
/** Labels are too small to read below this scale. */
const LEAST_READABLE = 0.8;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "13px system-ui, sans-serif";
const labelWidth = (text) => ruler.measureText(text).width + 14;

for (const node of nodes) {
  node.width = labelWidth(node.shortName);
  node.indent = node.parent === forest ? 0 : node.parent.indent + node.parent.width + 36;
}

/** Shows the most important nodes that stay readable in a drawing of this size. */
function foldToFit(width, height) {
  state.shown.clear();
  let rows = 1;
  for (const node of ranked) {
    const isRoot = node.parent === forest;
    const end = node.indent + node.width + (node.children.length ? FOLD_WIDTH : 0);
    if (!isRoot && (!state.shown.has(node.parent) || end * LEAST_READABLE > width)) continue;
    // The last hidden child takes over the row of the fold.
    const needed = rows + (hiddenChildren(node.parent).length > 1);
    if (needed * ROW * LEAST_READABLE > height) continue;
    rows = needed;
    state.shown.add(node);
  }
}

/** Left to right. A subtree has its rows to itself, so no link crosses a label. */
function treeLayout() {
  const [places, folds] = [new Map(), []];
  let [rows, width] = [0, 0];
  const put = (thing, x, y) => {
    places.set(thing, { x, y });
    width = Math.max(width, x + thing.width);
    return y;
  };
  const place = (node) => {
    const ys = node.children.filter((child) => state.shown.has(child)).map(place);
    const hidden = hiddenChildren(node);
    if (hidden.length) {
      const size = hidden.reduce((sum, child) => sum + child.size, 0);
      const shortName = ys.length ? `${size} more` : counted(size, "node");
      const holds = hidden.flatMap((child) => [child, ...descendants(child)]);
      folds.push({ parent: node, holds, size, shortName, width: labelWidth(shortName) });
      ys.push(put(folds.at(-1), hidden[0].indent, ROW * rows++));
    }
    if (node === forest) return 0;
    return put(node, node.indent, ys.length ? (ys[0] + ys.at(-1)) / 2 : ROW * rows++);
  };
  place(forest);
  return { places, folds, bounds: [{ x: 0, y: 0 }, { x: width, y: ROW * (rows - 1) }] };
}

const quantile = (values, share) =>
  Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];

/** Points around the median position, north up. Degrees become metres. */
function project(positions) {
  const [x0, y0] = [0, 1].map((axis) => quantile(positions.map((at) => at[axis]), 0.5));
  if (!plan.isGeographic) return positions.map(([x, y]) => ({ x: x - x0, y: y0 - y }));
  const metresPerDegree = 111195;
  const east = (degrees) => (((degrees + 540) % 360) - 180) * Math.cos((y0 * Math.PI) / 180);
  return positions.map(([x, y]) => ({
    x: east(x - x0) * metresPerDegree,
    y: (y0 - y) * metresPerDegree,
  }));
}

function boundsOf(points) {
  const corner = (end) => ({ x: end(...points.map((p) => p.x)), y: end(...points.map((p) => p.y)) });
  return [corner(Math.min), corner(Math.max)];
}

/** Also gives the `far` nodes, which the bounds leave out, and the `tray` of `unplaced` ones. */
function mapLayout() {
  const located = ranked.filter((node) => node.position);
  if (!located.length) return null;
  const points = project(located.map((node) => node.position));
  const places = new Map(located.map((node, at) => [node, points[at]]));

  // Nodes at one address spiral out from it by some pixels, so that each can be picked.
  const sharing = new Map();
  for (const point of points) {
    const key = `${point.x} ${point.y}`;
    const count = sharing.get(key) ?? 0;
    sharing.set(key, count + 1);
    point.nudge = [Math.cos, Math.sin].map((part) => 9 * Math.sqrt(count) * part(2.4 * count));
  }

  // One mistyped position would shrink all the others to a dot.
  const distance = (point) => Math.hypot(point.x, point.y);
  const reach = 4 * (quantile(points.map(distance), 0.9) || Infinity);
  const far = located.filter((node) => distance(places.get(node)) > reach);
  const [low, high] = boundsOf(points.filter((point) => distance(point) <= reach));
  const span = Math.max(high.x - low.x, high.y - low.y) || 100;

  const unplaced = ranked.filter((node) => !node.position);
  const columns = Math.max(12, Math.ceil(Math.sqrt(8 * unplaced.length)));
  const step = span / columns;
  const tray = { x: (low.x + high.x - span) / 2, y: high.y + span / 8 };
  const cell = (at) => ({
    x: tray.x + (at % columns) * step,
    y: tray.y + Math.floor(at / columns) * step,
  });
  unplaced.forEach((node, at) => places.set(node, cell(at)));
  const bounds = boundsOf([low, high, ...unplaced.map((node) => places.get(node))]);
  return { places, folds: [], bounds, span, far, unplaced, tray };
}

const map = mapLayout();
