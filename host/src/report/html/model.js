// The plan as linked nodes, their figures in a scenario, and which of them are folded away.
// The scripts share one scope, in the order that html.rs gives.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const nodes = plan.nodes;

/** The parent of the roots, so that they fold as any other children do. */
const forest = { children: [], depth: -1 };
/** The same for the nodes that a given tree misses. */
const missed = { children: [], depth: -1 };

const state = {
  isMap: false,
  /** A scenario's number, or null for each figure's worst. */
  scenario: plan.scenarios.length > 1 ? null : 0,
  selected: null,
  /** What the search found, or null if there is no search. */
  matches: null,
  /** What it found among the nodes that the plan leaves out. */
  leftOut: [],
  /** The nodes that are not folded away. With a node it holds all its ancestors. */
  shown: new Set(),
};

// Each node comes after its parent.
for (const node of nodes) {
  node.parent = nodes[node.parent] ?? (node.isMissed ? missed : forest);
  node.parent.children.push(node);
  Object.assign(node, { children: [], depth: node.parent.depth + 1 });
  Object.assign(node, { backup: nodes[node.backup], dominator: nodes[node.dominator] });
}
const [otherLinks, droppedLinks] = [plan.otherLinks, plan.droppedLinks].map((links) =>
  links.map((ends) => ends.map((end) => nodes[end])),
);

/** Gateways, then the largest subtrees. A parent still comes before its children. */
const byImportance = (a, b) => (b.role === "gateway") - (a.role === "gateway") || b.size - a.size;
const ranked = [...nodes].sort(byImportance);
for (const node of [forest, ...nodes]) node.children.sort(byImportance);

/** The nodes that a step of the changes moves, in their order. */
const steps = nodes.filter((node) => node.step).sort((a, b) => a.step - b.step);

const descendants = (node) => node.children.flatMap((child) => [child, ...descendants(child)]);
const hiddenChildren = (node) => node.children.filter((child) => !state.shown.has(child));
const isUnfolded = (node) => node.children.some((child) => state.shown.has(child));

/** The node and its ancestors. */
function route(node) {
  const path = [];
  for (; node?.depth >= 0; node = node.parent) path.push(node);
  return path;
}

/** The nodes that reach no root without this one. */
function dependants(node) {
  const found = new Set([node]);
  for (const below of descendants(node)) if (found.has(below.dominator)) found.add(below);
  return [...found].slice(1);
}

/** Unfolds as far as these nodes. */
function show(...wanted) {
  for (const node of wanted.flatMap(route)) state.shown.add(node);
}

function fold(node) {
  for (const below of descendants(node)) state.shown.delete(below);
}

/** Shows about a screenful more of what lies below a node. */
function unfold(node) {
  const hidden = descendants(node).filter((below) => !state.shown.has(below));
  for (const below of hidden.sort(byImportance).slice(0, 25)) state.shown.add(below);
}

const inScenario = (figures, worst) => figures?.[state.scenario] ?? (figures && worst(...figures));
const worstCost = plan.maximize ? Math.min : Math.max;
const linkCost = (node) => inScenario(node.costs, worstCost);
const delivery = (node) => inScenario(node.delivery, Math.min);
const isDead = (node) => node.deadIn.some((scenario) => scenario === (state.scenario ?? scenario));
const isCutOff = (node) => node.isMissed || delivery(node) === 0;
const mostLoad = Math.max(...nodes.map((node) => node.load ?? 0)) || 1;
const hasDelivery = nodes.some((node) => node.delivery);

/** The best and worst cost of a live link. One range for all scenarios lets them be compared. */
const costRange = (() => {
  const live = (node) => node.costs?.filter((_, scenario) => !node.deadIn.includes(scenario)) ?? [];
  const costs = Float64Array.from(nodes.flatMap(live)).sort();
  return plan.maximize ? [costs.at(-1), costs[0]] : [costs[0], costs.at(-1)];
})();

/** Those whose name or label holds the text, exact matches first. */
function search(among, text) {
  const plain = (words) => words.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const wanted = plain(text);
  const names = (node) => [node.label, node.name].map(plain);
  const found = among.filter((node) => names(node).some((name) => name.includes(wanted)));
  return found.sort((a, b) => names(b).includes(wanted) - names(a).includes(wanted));
}
