// Where things lie on the map.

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
  const tray = { x: (low.x + high.x - span) / 2, y: high.y + span / 8 };
  let top = tray.y;
  const fill = (group, across, height) => {
    const cell = (at) => ({ x: tray.x + ((at % across) * span) / across, y: top + Math.floor(at / across) * height });
    group.forEach((node, at) => places.set(node, cell(at)));
    top += Math.ceil(group.length / across) * height;
  };
  // Gateways get the room for their labels.
  fill(unplaced.filter((node) => node.role === "gateway"), 3, span / 16);
  fill(unplaced.filter((node) => node.role !== "gateway"), columns, span / columns);
  const bounds = boundsOf([low, high, ...unplaced.map((node) => places.get(node))]);
  return { places, folds: [], bounds, span, far, unplaced, tray };
}

const map = mapLayout();
