// What the panel says of the selected node.

function scenarioTable(node) {
  const cost = (value, scenario) => (node.deadIn.includes(scenario) ? "dead" : number(value));
  const columns = [
    ["Link", node.costs.map(cost)],
    ["Path", node.pathCosts?.map(number)],
    ["Delivery", node.delivery?.map(percent)],
  ].filter(([, cells]) => cells);
  const figure = (tag, cell) => element(tag, { className: "number" }, cell);
  const row = (tag, first, cells, className = "") =>
    element("tr", { className }, element(tag, {}, first), ...cells.map((cell) => figure(tag, cell)));
  const scenarioRow = (name, at) =>
    row("td", isolated(name), columns.map(([, cells]) => cells[at]), at === state.scenario ? "worst" : "");
  const headings = row("th", "Scenario", columns.map(([heading]) => heading));
  return element("table", {}, headings, ...plan.scenarios.map(scenarioRow));
}

const ROLES = { gateway: "Gateway", "stand-in": "Stand-in root: no gateway reaches this part" };
const PROTECTS = { node: "avoids the parent", link: "routes through the parent" };

/** Names with a word or a sign between them. */
const chain = (named, between) => named.flatMap((node) => [between, nodeButton(node)]).slice(1);

function nodeFacts(node) {
  const hasParent = Boolean(node.costs);
  const hasRoute = plan.isRooted && hasParent;
  const root = route(node).at(-1);
  const backup = node.backup ? nodeButton(node.backup) : "A node that is not drawn";
  const dropped = droppedLinks.filter((ends) => ends.includes(node)).flat().filter((end) => end !== node);
  const facts = [
    ["Label", node.label !== node.name && [isolated(node.label)]],
    ["Role", node.role && [ROLES[node.role]]],
    ["Route", node.isMissed && ["cut off: the tree misses it"]],
    ["Gateway", hasRoute && root.role === "gateway" && [nodeButton(root), `, in ${counted(node.depth, "hop")}`]],
    ["Root", hasRoute && root.role === "stand-in" && [nodeButton(root), " is a stand-in"]],
    ["Backup", plan.hasRoutes && hasParent && (node.protects ? [backup, ` ${PROTECTS[node.protects]}`] : ["none"])],
    [plan.isRooted ? "Parent" : "Linked to", hasParent && [nodeButton(node.parent), ` by row ${node.row}`]],
    ["Change", node.step && [`step ${node.step}`, hasParent && (node.isNew ? ", a new link" : ", over a link in use")]],
    ["Drops link to", dropped.length > 0 && chain(dropped, ", ")],
    ["Load", node.load > 0 && [`${number(node.load)}, from ${counted(node.size - 1, "node")}`]],
    ["Energy", node.energy > 0 && [number(node.energy)]],
    ["If it fails", node.cutsOff && [`cuts off ${counted(node.cutsOff, "node")}`]],
    ["If its link fails", node.linkCutsOff && [`cuts off ${counted(node.linkCutsOff, "node")}`]],
    ["Hopping", hasParent && node.hopping !== null && [`delivers ${percent(node.hopping)}`]],
    ["Position", map && [node.position ? position(node) : "none"]],
  ];
  const fact = ([name, value]) => value && element("div", {}, element("dt", {}, name), element("dd", {}, ...value));
  return element("dl", {}, ...facts.map(fact));
}

function nodeActions(node) {
  const button = (words, action) => {
    const onclick = () => {
      action();
      drawing.focus({ preventScroll: true });
    };
    return element("button", { onclick }, words);
  };
  const below = state.isMap ? [] : descendants(node);
  const shown = below.filter((other) => state.shown.has(other)).length;
  return element(
    "p",
    { className: "actions" },
    button("Back", () => select(null)),
    shown < below.length && button(`Unfold ${below.length - shown}`, () => unfoldWhole(node)),
    shown > 0 && button(`Fold ${shown}`, () => toggle(node)),
  );
}

function routeInWords(node) {
  if (!plan.isRooted || !node.costs) return [];
  return [element("h3", {}, "Route"), element("p", { className: "route" }, ...chain(route(node).slice(1), " → "))];
}

const nodePanel = (node) => [
  element("h3", { className: "title" }, isolated(node.name)),
  nodeActions(node),
  nodeFacts(node),
  ...nodeList("Cut off if it fails", dependants(node), () => "", 8),
  ...routeInWords(node),
  node.costs && scenarioTable(node),
];
