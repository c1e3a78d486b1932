// Draws what the camera sees. Users' text enters the page only as text nodes.

/** Each node or fold that was last drawn, with its pixel and any label. */
let drawn = [];

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(drawing.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");
const line = (from, to) => `M${from.x} ${from.y}L${to.x} ${to.y}`;

/** A straight line within one column would hide behind the nodes between its ends. */
function bow(from, to) {
  const bend = Math.min(0.25, 60 / Math.hypot(to.x - from.x, to.y - from.y));
  const [x, y] = [(from.x + to.x) / 2 - bend * Math.abs(to.y - from.y), (from.y + to.y) / 2];
  return `M${from.x} ${from.y}Q${x} ${y} ${to.x} ${to.y}`;
}

function curve(from, to) {
  const middle = (from.x + to.x) / 2;
  return `M${from.x} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${to.x} ${to.y}`;
}

/** A fold takes the colour of the worst that it hides. */
function grade(thing) {
  const held = thing.holds ?? [thing];
  if (!hasDelivery) return thing.holds?.some(isDead) || held.some(isCutOff) ? "poor" : "";
  const share = Math.min(...held.map(delivery));
  return share < 0.5 ? "poor" : share < 0.9 ? "fair" : "good";
}

/** `isRinged` and `isFaded` tell which things to point out, and which to draw faintly. */
function drawMark({ thing, x, y, label }, scale, dotScale, isRinged, isFaded) {
  const kind = thing.holds ? "fold" : (thing.role ?? (thing.cutsOff ? "critical" : "node"));
  const selected = thing === state.selected;
  const hasRing = isRinged(thing);
  const mark = shape("g", {
    class: `mark ${kind} ${grade(thing)} ${classes({ selected, ringed: hasRing, faded: !hasRing && isFaded(thing) })}`,
    transform: `translate(${x} ${y}) scale(${scale})`,
  });
  const size = label || thing.role ? 1 : dotScale;
  if (selected || hasRing) mark.append(shape("circle", { r: 11 * size, class: "ring" }));
  const down = label?.shift / scale;
  if (down) mark.append(shape("path", { class: "leader", d: `M0 0V${down}h9` }));
  mark.append(shape("use", { href: `#${kind}`, transform: `scale(${size})` }));
  if (label) mark.append(shape("text", { x: 11, y: 4.5 + down }, thing.shortName));
  return mark;
}

/** A link's width is the load of its lower end, and its colour is its cost. */
function drawLink(thing, path, isOnRoute, faded) {
  const flags = classes({ dead: thing.deadIn && isDead(thing), "on-route": isOnRoute, unchosen: !thing.costs, faded });
  const link = shape("path", { d: path, class: `link ${flags}` });
  link.style.strokeWidth = 1.3 + 4 * Math.sqrt((thing.load ?? 0) / mostLoad) + 2 * isOnRoute;
  const [best, worst] = costRange;
  const share = (linkCost(thing) - best) / (worst - best) || 0;
  link.style.setProperty("--cost", `${100 * Math.min(share, 1)}%`);
  return link;
}

function drawLinks(marks, isFaded) {
  const { selected } = state;
  const onRoute = new Set(route(selected));
  // Links to the tray, or to a position that may be mistyped, would only cross out the map.
  const isPlaced = (node) => !state.isMap || (node.position && !map.far.includes(node));
  const isDrawn = (ends) => ends.includes(selected) || ends.every(isPlaced);
  const [news, links] = [[], []];
  for (const [thing, mark] of marks) {
    const parent = marks.get(thing.parent);
    if (!parent || !(onRoute.has(thing) || isDrawn([thing, thing.parent]))) continue;
    const afterLabel = parent.x + labelReach(parent);
    const start = { x: afterLabel < mark.x ? afterLabel : parent.x, y: parent.y };
    const path = state.isMap ? line(parent, mark) : curve(start, mark);
    if (thing.isNew) news.push(shape("path", { class: "new", d: path }));
    links.push(drawLink(thing, path, onRoute.has(thing), !onRoute.has(thing) && isFaded(thing)));
  }
  // A line to a folded node ends at its fold.
  const folds = new Map(camera.layout.folds.flatMap((fold) => fold.holds.map((node) => [node, fold])));
  const markOf = (node) => marks.get(node) ?? marks.get(folds.get(node));
  const lines = (name, pairs, find = (node) => marks.get(node)) => {
    const ends = pairs.map((pair) => pair.map(find)).filter(([one, other]) => one && other && one !== other);
    return shape("path", { class: name, d: ends.map((pair) => (state.isMap ? line : bow)(...pair)).join("") });
  };
  // Dropped links of folded nodes would only cross out the rest.
  const isMoving = (node) => marks.has(node) && (node.step || !plan.isRooted);
  return [
    lines("others", byId("others").checked ? otherLinks.filter(isDrawn) : []),
    lines("neighbours", otherLinks.filter((ends) => ends.includes(selected))),
    lines("dropped", droppedLinks.filter((ends) => isDrawn(ends) && ends.some(isMoving)), markOf),
    ...news,
    ...links,
    lines("backup", [[selected, selected?.backup]], markOf),
  ];
}

/** A rule above a group of nodes that stand apart, with what they are. */
const drawHeading = ({ x, y }, width, words) => [
  shape("path", { class: "tray", d: line({ x: x - 8, y }, { x: x - 8 + width, y }) }),
  shape("text", { class: "tray", x: x - 8, y: y - 6 }, words),
];

/** The scale bar, and the heading of the tray. */
function drawMapNotes(toPixel) {
  const zoom = camera.scale.x;
  const power = 10 ** Math.floor(Math.log10(160 / zoom));
  const length = power * ([5, 2].find((step) => step * power * zoom <= 160) ?? 1);
  const metres = length < 1000 ? `${number(length)} m` : `${number(length / 1000)} km`;
  const y = camera.size.y - 12;
  const notes = [
    shape("path", { class: "scale", d: `M12 ${y - 5}v5h${length * zoom}v-5` }),
    shape("text", { class: "scale", x: 18, y: y - 6 }, plan.isGeographic ? metres : number(length)),
  ];
  if (map.unplaced.length) {
    const tray = toPixel(map.tray);
    const words = `${counted(map.unplaced.length, "node")} without a position`;
    notes.push(...drawHeading({ x: tray.x, y: tray.y - 14 }, map.span * zoom, words));
  }
  return notes;
}

function draw() {
  const { places, folds, apart } = camera.layout;
  const { selected, matches } = state;
  const toPixel = camera.projection();
  const key = keyNodes();
  const ringed = new Set(selected ? dependants(selected) : matches);
  const marks = new Map();
  for (const thing of new Set([...key, ...ringed, ...ranked, ...folds])) {
    if (places.has(thing)) marks.set(thing, { thing, ...toPixel(places.get(thing)) });
  }
  drawn = [...marks.values()].filter((mark) => camera.sees(mark, state.isMap ? -12 : -mark.thing.width));
  const scale = state.isMap ? 1 : Math.max(LEAST_READABLE, Math.min(camera.scale.x, 1.25 * camera.scale.y));
  const isRinged = (thing) => (thing.holds ?? [thing]).some((node) => ringed.has(node));
  chooseLabels(drawn, key, isRinged, scale);
  const isFaded = (thing) => (selected ? isCrowded(drawn) && !key.has(thing) : Boolean(matches));
  const dotScale = Math.max(0.5, Math.min(1, Math.sqrt(150 / drawn.length)));
  // What has a label, and then what matters most, lies on top.
  const stacked = [...drawn].reverse().sort((a, b) => !b.label - !a.label);
  byId("scene").replaceChildren(
    ...drawLinks(marks, isFaded),
    ...stacked.map((mark) => drawMark(mark, scale, dotScale, isRinged, isFaded)),
    ...(apart ? drawHeading(toPixel(apart), 240, `The tree misses ${counted(missed.children.length, "node")}`) : []),
    ...(state.isMap ? drawMapNotes(toPixel) : []),
  );
}

/** The node or fold at a pixel, or near enough for a finger. */
function thingAt({ x, y }) {
  const distance = (mark) => {
    const along = Math.max(mark.x - x, x - mark.x - labelReach(mark), 0);
    // A dot wins over a label that covers it.
    return Math.min(Math.hypot(mark.x - x, mark.y - y), 4 + Math.hypot(along, mark.y - y));
  };
  return drawn.filter((mark) => distance(mark) < 18).sort((a, b) => distance(a) - distance(b))[0]?.thing;
}
