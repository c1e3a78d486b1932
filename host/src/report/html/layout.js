// Where things lie in the tree.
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

function boundsOf(points) {
  const corner = (end) => ({ x: end(...points.map((p) => p.x)), y: end(...points.map((p) => p.y)) });
  return [corner(Math.min), corner(Math.max)];
}

for (const node of nodes) {
  node.width = labelWidth(node.shortName);
  node.indent = node.depth === 0 ? 0 : node.parent.indent + node.parent.width + 36;
}

/** Shows the most important nodes that stay readable in a drawing of this size. */
function foldToFit(width, height) {
  state.shown.clear();
  const mostRows = height / (ROW * LEAST_READABLE);
  // A fold for one node would save no row.
  const mostMissed = Math.floor(mostRows / 3);
  show(...missed.children.slice(0, mostMissed + (missed.children.length === mostMissed + 1)));
  // The missed nodes also have a gap, a heading and a fold.
  let rows = 1 + state.shown.size + (missed.children.length ? 3 : 0);
  const gateways = ranked.filter((node) => node.role === "gateway");
  const toSteps = steps.flatMap((node) => route(node).reverse());
  for (const node of new Set([...gateways, ...toSteps, ...ranked])) {
    if (node.isMissed) continue;
    const isRoot = node.parent === forest;
    const end = node.indent + node.width + (node.children.length ? FOLD_WIDTH : 0);
    if (!isRoot && (!state.shown.has(node.parent) || end * LEAST_READABLE > width)) continue;
    // The last hidden child takes over the row of the fold.
    const needed = rows + (hiddenChildren(node.parent).length > 1);
    if (needed > mostRows) continue;
    rows = needed;
    state.shown.add(node);
  }
}

/**
 * Left to right. A subtree has its rows to itself, so no link crosses a label.
 * Missed nodes lie below the point `apart`.
 */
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
      const holds = hidden.flatMap((child) => [child, ...descendants(child)]);
      const moves = holds.filter((held) => held.step).length;
      const count = ys.length ? `${size} more` : counted(size, "node");
      const shortName = moves ? `${count}, ${counted(moves, "step")}` : count;
      folds.push({ parent: node, holds, size, shortName, width: labelWidth(shortName) });
      ys.push(put(folds.at(-1), hidden[0].indent, ROW * rows++));
    }
    if (node.depth < 0) return 0;
    return put(node, node.indent, ys.length ? (ys[0] + ys.at(-1)) / 2 : ROW * rows++);
  };
  place(forest);
  const apart = missed.children.length > 0 && { x: 0, y: ROW * (rows + 1) };
  if (apart) rows += 2;
  place(missed);
  return { places, folds, apart, bounds: [{ x: 0, y: 0 }, { x: width, y: ROW * (rows - 1) }] };
}
