// Draws what the camera sees. Users' text enters the page only as text nodes.

/** Each node or fold that was last drawn, with its pixel and its label's width. */
let drawn = [];

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(drawing.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");
const line = (from, to) => `M${from.x} ${from.y}L${to.x} ${to.y}`;

function curve(from, to) {
  const middle = (from.x + to.x) / 2;
  return `M${from.x} ${from.y}C${middle} ${from.y} ${middle} ${to.y} ${to.x} ${to.y}`;
}

/** A fold takes the colour of the worst that it hides. */
function grade(thing) {
  const held = thing.holds ?? [thing];
  if (!hasDelivery) return thing.holds?.some(isDead) || held.some((node) => node.isCutOff) ? "poor" : "";
  const share = Math.min(...held.map(delivery));
  return share < 0.5 ? "poor" : share < 0.9 ? "fair" : "good";
}

/** Gives labels to the marks, in their order, that have room for one. */
function chooseLabels(marks, scale) {
  const [gapX, height] = state.isMap ? [12, 20] : [0, 14 * scale];
  // On a crowded map, labels would hide the nodes.
  const most = state.isMap && marks.length > 100 ? 12 : Infinity;
  const labelled = [];
  for (const mark of marks) {
    const width = mark.thing.width * scale;
    const overlaps = (other) =>
      Math.abs(other.y - mark.y) < height &&
      other.x < mark.x + width + gapX &&
      mark.x < other.x + other.labelWidth + gapX;
    const covers = (other) => other.y === mark.y && other.x > mark.x && other.x < mark.x + width;
    if (labelled.length >= most || labelled.some(overlaps)) continue;
    if (mark.thing !== state.selected && marks.some(covers)) continue;
    mark.labelWidth = width;
    labelled.push(mark);
  }
}

function drawMark({ thing, x, y, labelWidth }, scale, dotScale, matches) {
  const kind = thing.holds ? "fold" : (thing.role ?? (thing.cutsOff ? "critical" : "node"));
  const isSelected = thing === state.selected;
  const isMatch = matches && (thing.holds ?? [thing]).some((node) => matches.has(node));
  const flags = classes({ selected: isSelected, match: isMatch, faded: matches && !isMatch && !state.selected });
  const mark = shape("g", {
    class: `mark ${kind} ${grade(thing)} ${flags}`,
    transform: `translate(${x} ${y}) scale(${scale})`,
  });
  if (isSelected || isMatch) mark.append(shape("circle", { r: 11, class: "ring" }));
  const size = labelWidth || thing.role ? 1 : dotScale;
  mark.append(shape("use", { href: `#${kind}`, transform: `scale(${size})` }));
  if (labelWidth) mark.append(shape("text", { x: 11, y: 4.5 }, thing.shortName));
  return mark;
}

/** A link's width is the load of its lower end, and its colour is its cost. */
function drawLink(thing, path, isOnRoute) {
  const flags = classes({ dead: thing.deadIn && isDead(thing), "on-route": isOnRoute });
  const link = shape("path", { d: path, class: `link ${thing.costs ? flags : "unchosen"}` });
  link.style.strokeWidth = 1.3 + 4 * Math.sqrt((thing.load ?? 0) / mostLoad) + 2 * isOnRoute;
  const [best, worst] = costRange;
  const share = (linkCost(thing) - best) / (worst - best) || 0;
  link.style.setProperty("--cost", `${100 * Math.min(share, 1)}%`);
  return link;
}

function drawLinks(marks) {
  const onRoute = new Set(route(state.selected));
  // Links to the tray, or to a position that may be mistyped, would only cross out the map.
  const isPlaced = (node) => !state.isMap || (node.position && !map.far.includes(node));
  const links = [];
  for (const [thing, mark] of marks) {
    const parent = marks.get(thing.parent);
    if (!parent || !(onRoute.has(thing) || (isPlaced(thing) && isPlaced(thing.parent)))) continue;
    const start = { x: Math.min(parent.x + parent.labelWidth, mark.x), y: parent.y };
    links.push(drawLink(thing, state.isMap ? line(parent, mark) : curve(start, mark), onRoute.has(thing)));
  }
  const lines = (name, pairs) => {
    const ends = pairs.map((pair) => pair.map((node) => marks.get(node)));
    const d = ends.map(([one, other]) => (one && other ? line(one, other) : "")).join("");
    return shape("path", { class: name, d });
  };
  const { selected } = state;
  const others = byId("others").checked ? plan.otherLinks : [];
  return [
    lines("others", others.map((ends) => ends.map((end) => nodes[end])).filter((ends) => ends.every(isPlaced))),
    lines("neighbours", selected?.neighbours.map((other) => [selected, other]) ?? []),
    ...links,
    lines("backup", [[selected, nodes[selected?.backup]]]),
  ];
}

/** The scale bar, and the heading of the tray. */
function drawMapNotes(toPixel) {
  const power = 10 ** Math.floor(Math.log10(160 / camera.zoom));
  const length = power * ([5, 2].find((step) => step * power * camera.zoom <= 160) ?? 1);
  const metres = length < 1000 ? `${number(length)} m` : `${number(length / 1000)} km`;
  const y = camera.size.y - 12;
  const notes = [
    shape("path", { class: "scale", d: `M12 ${y - 5}v5h${length * camera.zoom}v-5` }),
    shape("text", { class: "scale", x: 18, y: y - 6 }, plan.isGeographic ? metres : number(length)),
  ];
  if (map.unplaced.length) {
    const { x, y } = toPixel(map.tray);
    const words = `${counted(map.unplaced.length, "node")} without a position`;
    notes.push(shape("path", { class: "tray", d: `M${x - 8} ${y - 14}h${map.span * camera.zoom}` }));
    notes.push(shape("text", { class: "tray", x: x - 8, y: y - 20 }, words));
  }
  return notes;
}

function draw() {
  const { places, folds } = camera.layout;
  const toPixel = camera.projection();
  const matches = state.matches && new Set(state.matches);
  const things = new Set([state.selected, ...(state.matches ?? []), ...ranked, ...folds]);
  const marks = new Map();
  for (const thing of things) {
    if (places.has(thing)) marks.set(thing, { thing, ...toPixel(places.get(thing)), labelWidth: 0 });
  }
  drawn = [...marks.values()].filter((mark) => camera.sees(mark, state.isMap ? -12 : -mark.thing.width));
  const treeScale = Math.max(LEAST_READABLE, Math.min(camera.scale("x"), 1.25 * camera.scale("y")));
  const scale = state.isMap ? 1 : treeScale;
  chooseLabels(drawn, scale);
  const dotScale = Math.max(0.5, Math.min(1, Math.sqrt(150 / drawn.length)));
  // What has a label, and then what matters most, lies on top.
  const stacked = [...drawn].reverse().sort((a, b) => !b.labelWidth - !a.labelWidth);
  byId("scene").replaceChildren(
    ...drawLinks(marks),
    ...stacked.map((mark) => drawMark(mark, scale, dotScale, matches)),
    ...(state.isMap ? drawMapNotes(toPixel) : []),
  );
}

/** The node or fold at a pixel, or near enough for a finger. */
function thingAt({ x, y }) {
  const distance = (mark) => {
    const along = Math.max(mark.x - x, x - mark.x - mark.labelWidth, 0);
    // A dot wins over a label that covers it.
    return Math.min(Math.hypot(mark.x - x, mark.y - y), 4 + Math.hypot(along, mark.y - y));
  };
  return drawn.filter((mark) => distance(mark) < 18).sort((a, b) => distance(a) - distance(b))[0]?.thing;
}
