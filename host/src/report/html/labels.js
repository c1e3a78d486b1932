// Which marks get a label, and where.

/** What must be named: the selected node, its root, its backup and its relays, in that order. */
function keyNodes() {
  const path = route(state.selected);
  const gateways = state.isMap ? forest.children.filter((root) => root.role === "gateway") : [];
  return new Set([path[0], path.at(-1), path[0]?.backup, ...path, ...gateways].filter(Boolean));
}

/** Whether other nodes' labels would lie along the selected route, and pass for its relays. */
const isCrowded = (marks) => (state.isMap ? marks.length > (state.selected ? 20 : 100) : camera.isSqueezed());

/**
 * Gives a `label` to each mark, in their order, that has room for one. That of a key node, or of a
 * fold that the selected node would cut off, may lie a line or two above or below it.
 */
function chooseLabels(marks, key, isRinged, scale) {
  const [gap, height] = state.isMap ? [4, 16] : [0, 14 * scale];
  const keyMarks = marks.filter((mark) => key.has(mark.thing));
  // On a crowded map, labels would hide the nodes.
  const most = !isCrowded(marks) ? Infinity : state.selected ? 0 : state.isMap ? 12 : Infinity;
  const boxes = [];
  for (const mark of marks) {
    const isKey = key.has(mark.thing);
    const isExempt = isKey || (state.selected && isRinged(mark.thing));
    if (!isExempt && boxes.length >= most) continue;
    const width = mark.thing.width * scale;
    const overlaps = (box, y) =>
      Math.abs(box.y - y) < height && box.x < mark.x + width + gap && mark.x < box.x + box.width + gap;
    const hides = (other, y) =>
      Math.abs(other.y - y) < (isKey ? height / 2 : 1) && other.x > mark.x && other.x < mark.x + width;
    const isFree = (y) =>
      !boxes.some((box) => overlaps(box, y)) && !(isKey ? keyMarks : marks).some((other) => hides(other, y));
    const mayShift = isKey || (isExempt && mark.thing.holds);
    const shifts = (mayShift ? [0, -1, 1, -2, 2] : [0]).map((lines) => lines * (height + 2));
    const freeShift = shifts.find((down) => isFree(mark.y + down));
    const shift = mark.thing === state.selected ? (freeShift ?? 0) : freeShift;
    if (shift === undefined) continue;
    mark.label = { width, shift };
    boxes.push({ x: mark.x, y: mark.y + shift, width });
  }
}

/** How far a mark's label reaches along its own row. */
const labelReach = ({ label }) => (label?.shift === 0 ? label.width : 0);
