// Shows the totals and the tree of the picked point. Users' text enters only as text nodes.

const byId = (id) => document.getElementById(id);
const front = JSON.parse(byId("front").textContent);
const [ROW, LETTER, GAP] = [18, 7.3, 34];
let picked = null;

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const panels = [...document.querySelectorAll(".panel")].map((panel) => ({
  panel,
  centres: [...panel.querySelector(".points").children].map((dot) => [dot.cx.baseVal.value, dot.cy.baseVal.value]),
  ring: panel.appendChild(shape("circle", { class: "ring", r: 8 })),
}));

/** The nodes, each after its parent, with its depth, the link to that parent and its children. */
function hang(links, roots) {
  const around = front.nodes.map(() => []);
  for (const link of links) for (const end of link.ends) around[end].push(link);
  const order = roots.map((node) => ({ node, depth: 0, children: [] }));
  for (const parent of order) {
    for (const link of around[parent.node].filter((other) => other !== parent.link)) {
      const node = link.ends.find((end) => end !== parent.node);
      parent.children.push({ node, link, parent, depth: parent.depth + 1, children: [] });
      order.push(parent.children.at(-1));
    }
  }
  return order;
}

/** The middle of a longest path, from which a tree is the least deep. */
function middle(links) {
  let end = hang(links, [hang(links, [0]).at(-1).node]).at(-1);
  for (let steps = end.depth >> 1; steps > 0; steps--) end = end.parent;
  return end.node;
}

/** From left to right, with a row for each leaf. */
function drawTree(links, isNew) {
  const order = hang(links, front.roots.length ? front.roots : [middle(links)]);
  const widths = [];
  for (const { node, depth } of order) widths[depth] = Math.max(widths[depth] ?? 0, front.nodes[node].length * LETTER);
  const lefts = [12];
  for (const width of widths) lefts.push(lefts.at(-1) + width + GAP);
  for (const place of order.toReversed()) place.rows = place.children.reduce((sum, child) => sum + child.rows, 0) || 1;
  let rows = 0;
  const shapes = order.flatMap((place) => {
    const { node, link, parent, depth } = place;
    place.next = parent?.next ?? rows;
    if (parent) parent.next += place.rows;
    else rows += place.rows;
    const [x, y] = [lefts[depth], (place.y = (place.next + place.rows / 2 + 0.5) * ROW)];
    const label = shape("text", { x, y: y + 4, class: !parent && front.roots.length ? "root" : "" }, front.nodes[node]);
    if (!parent) return [label];
    const [from, bend] = [lefts[depth - 1] + front.nodes[parent.node].length * LETTER + 3, x - GAP / 2];
    const d = `M${from} ${parent.y}H${x - GAP + 3}C${bend} ${parent.y} ${bend} ${y} ${x - 3} ${y}`;
    return [shape("path", { d, class: isNew(link) ? "new" : "" }, shape("title", {}, `row ${link.row}`)), label];
  });
  const [width, height] = [lefts.at(-1), (rows + 1) * ROW];
  for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}` })) {
    byId("tree").setAttribute(name, value);
  }
  byId("tree").replaceChildren(...shapes);
}

function showTotals(point, before) {
  const row = (tag, name, ...figures) =>
    element(
      "tr",
      {},
      element(tag, {}, element("bdi", {}, name)),
      ...figures.filter(Boolean).map((figure) => element(tag, { className: "number" }, figure)),
    );
  byId("totals").replaceChildren(
    row("th", "Scenario", "Total", before && `Point ${before.number}`),
    ...front.scenarios.map((name, at) => row("td", name, point.totals[at], before?.totals[at])),
  );
}

function pick(at) {
  if (!front.points[at] || at === picked) return;
  const [point, before] = [front.points[at], front.points[picked]];
  picked = at;
  for (const { ring, centres } of panels) [ring.cx.baseVal.value, ring.cy.baseVal.value] = centres[at];
  const links = point.links.map((link) => front.links[link]);
  const kept = new Set((before ?? point).links.map((link) => front.links[link]));
  const count = links.filter((link) => !kept.has(link)).length;
  byId("title").textContent = `Point ${point.number}${point.bestFor && `, ${front.best} for ${point.bestFor}`}`;
  byId("changes").textContent = before
    ? `Purple in the tree below: ${count} ${count === 1 ? "link" : "links"} that point ${before.number} lacks.`
    : "";
  showTotals(point, before);
  drawTree(links, (link) => !kept.has(link));
  const csv = ["source,target,row", ...links.map((link) => link.csv), ""].join("\n");
  byId("save").href = `data:text/csv;charset=utf-8,${encodeURIComponent(csv)}`;
  byId("save").download = `point-${point.number}.csv`;
}

/** The point whose dot is nearest to a click, in any panel. */
function nearest({ clientX, clientY }) {
  let [best, least] = [null, Infinity];
  for (const { panel, centres } of panels) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(panel.getScreenCTM().inverse());
    centres.forEach(([left, top], at) => {
      const distance = Math.hypot(left - x, top - y);
      if (distance < least) [best, least] = [at, distance];
    });
  }
  return best;
}

byId("plot").querySelector("svg").onclick = (event) => pick(nearest(event));
byId("plot").onkeydown = (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step) return;
  event.preventDefault();
  pick(picked + step);
};
const named = [...front.points.keys()].filter((at) => front.points[at].bestFor);
const button = (at, place) =>
  element("button", { onclick: () => pick(at) }, `${String.fromCharCode(65 + place)}: ${front.points[at].bestFor}`);
byId("named").append(...named.map(button));
byId("picked").hidden = byId("frame").hidden = false;
pick(named.find((at) => front.points[at].bestFor.includes("decreasing")));
