// The panel beside the drawing: what a search found, the selected node, or where to look first.

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

/** Isolated, so that a right-to-left name cannot reorder the words around it. */
const isolated = (text) => element("bdi", {}, text);

function nodeButton(node) {
  const onclick = () => {
    select(node);
    drawing.focus({ preventScroll: true });
    drawing.scrollIntoView({ block: "nearest" });
  };
  return element("button", { className: "name", title: node.title, onclick }, isolated(node.shortName));
}

function nodeList(heading, listed, note, most = 4) {
  if (!listed.length) return [];
  const item = (node) => element("li", {}, nodeButton(node), element("span", {}, note(node)));
  const list = (part) => element("ol", {}, ...part.map(item));
  const rest = listed.slice(most);
  const more = element("details", {}, element("summary", { className: "aside" }, `${rest.length} more`));
  more.addEventListener("toggle", () => more.append(list(rest)), { once: true });
  return [element("h3", {}, heading), list(listed.slice(0, most)), rest.length > 0 && more];
}

/** The nodes that have a figure above 0, the greatest first. */
const greatest = (figure) => ranked.filter((node) => figure(node) > 0).sort((a, b) => figure(b) - figure(a));

function overviewPanel() {
  const total = plan.totals?.[state.scenario];
  const weakPoints = nodes.filter((node) => node.cutsOff).sort((a, b) => a.weakRank - b.weakRank);
  const standIns = ranked.filter((node) => node.role === "stand-in");
  const far = state.isMap ? map.far : [];
  const worstLinks = nodes.filter((node) => node.costs && !hasDelivery);
  worstLinks.sort((a, b) => (linkCost(b) - linkCost(a)) * (plan.maximize ? -1 : 1));
  // An island's nodes all deliver nothing, and would hide the others.
  const loss = (node) => route(node).at(-1).role !== "stand-in" && 1 - (delivery(node) ?? 1);
  const isPart = nodes.length < plan.nodeCount;
  return [
    isPart && element("p", {}, `Only the top ${nodes.length} of the ${plan.nodeCount} nodes are drawn.`),
    total && element("p", {}, "Total in ", isolated(plan.scenarios[state.scenario]), `: ${total}`),
    ...nodeList("Far outside the map", far, position),
    ...nodeList("Cut off", ranked.filter((node) => node.isCutOff), () => ""),
    ...nodeList("Stand-in roots", standIns, (node) => counted(node.size, "node")),
    ...nodeList("Critical relays", weakPoints, (node) => `cuts off ${node.cutsOff}`),
    ...nodeList("Busiest relays", greatest((node) => !node.role && node.load), (node) => `load ${number(node.load)}`),
    ...nodeList("Lowest delivery", greatest(loss), (node) => percent(delivery(node))),
    ...nodeList("Dead link to the parent", ranked.filter(isDead), (node) => `for ${counted(node.size, "node")}`),
    ...nodeList("Worst links", worstLinks, (node) => number(linkCost(node))),
    element("p", { className: "aside" }, "Pick a node for its route and figures."),
  ];
}

function position({ position: [x, y] }) {
  return plan.isGeographic ? `${y.toFixed(5)}, ${x.toFixed(5)}` : `${number(x)}, ${number(y)}`;
}

function scenarioTable(node) {
  const cost = (value, scenario) => (node.deadIn.includes(scenario) ? "dead" : number(value));
  const columns = [
    ["Link", node.costs.map(cost)],
    ["Path", node.pathCosts?.map(number)],
    ["Delivery", node.delivery?.map(percent)],
  ].filter(([, cells]) => cells);
  const row = (tag, first, cells, className = "") =>
    element("tr", { className }, element(tag, {}, first), ...cells.map((cell) => element(tag, { className: "number" }, cell)));
  const scenarioRow = (name, at) =>
    row("td", isolated(name), columns.map(([, cells]) => cells[at]), at === state.scenario ? "worst" : "");
  const headings = row("th", "Scenario", columns.map(([heading]) => heading));
  return element("table", {}, headings, ...plan.scenarios.map(scenarioRow));
}

const ROLES = { gateway: "Gateway", "stand-in": "Stand-in root: no gateway reaches this part" };
const PROTECTS = { node: "avoids the parent", link: "routes through the parent" };

function nodePanel(node) {
  const backup = nodes[node.backup];
  const hasParent = Boolean(node.costs);
  const root = route(node).at(-1);
  const protection = node.protects ? [backup && nodeButton(backup), ` ${PROTECTS[node.protects]}`] : ["none"];
  const facts = [
    ["Label", node.label !== node.name && [isolated(node.label)]],
    ["Role", node.role && [ROLES[node.role]]],
    ["Route", node.isCutOff && ["cut off"]],
    [plan.isRooted ? "Parent" : "Linked to", hasParent && [nodeButton(node.parent), ` by row ${node.row}`]],
    ["Backup", plan.isRooted && hasParent && protection],
    ["Root", hasParent && root.role === "stand-in" && [nodeButton(root), " is a stand-in"]],
    ["Depth", plan.isRooted && hasParent && [counted(node.depth, "hop")]],
    ["Load", node.load > 0 && [`${number(node.load)}, from ${counted(node.size - 1, "node")}`]],
    ["Energy", node.energy > 0 && [number(node.energy)]],
    ["If it fails", node.cutsOff && [`cuts off ${counted(node.cutsOff, "node")}`]],
    ["If its link fails", node.linkCutsOff && [`cuts off ${counted(node.linkCutsOff, "node")}`]],
    ["Hopping", hasParent && node.hopping != null && [`delivers ${percent(node.hopping)}`]],
    ["Position", map && [node.position ? position(node) : "none"]],
  ];
  const fact = ([name, value]) => value && element("div", {}, element("dt", {}, name), element("dd", {}, ...value));
  const button = (words, action) =>
    element("button", { onclick: () => (action(), drawing.focus({ preventScroll: true })) }, words);
  const canFold = node.children.length > 0 && !state.isMap;
  return [
    element("h3", { className: "title" }, isolated(node.name)),
    element("p", {}, button("Back", () => select(null)), canFold && button(isUnfolded(node) ? "Fold" : "Unfold", () => toggle(node))),
    element("dl", {}, ...facts.map(fact)),
    hasParent && scenarioTable(node),
  ];
}

function searchPanel(matches) {
  if (!matches.length) return [element("h3", {}, "No node in the drawing matches")];
  const label = (node) => node.label !== node.name && isolated(node.label);
  return nodeList(`${counted(matches.length, "node")} found`, matches, label, 20);
}

function drawPanel() {
  const { selected, matches } = state;
  const parts = selected ? nodePanel(selected) : matches ? searchPanel(matches) : overviewPanel();
  byId("panel").replaceChildren(...parts.filter(Boolean));
}
