// The panel beside the drawing: what a search found, the selected node, or where to look first.

/** The nodes that have a figure above 0, the greatest first. */
const greatest = (figure) => ranked.filter((node) => figure(node) > 0).sort((a, b) => figure(b) - figure(a));

function stepNote(node) {
  const move = node.costs ? ["to ", isolated(node.parent.shortName)] : ["now a root"];
  return element("span", {}, `step ${node.step}, `, ...move);
}

function cutOffIn(node) {
  if (state.scenario !== null || node.isMissed) return "";
  return `in ${counted(node.delivery.filter((share) => share === 0).length, "scenario")}`;
}

/** A few packets may still cross a dead link, and then nobody behind it is cut off. */
function behindDeadLink(node) {
  const share = delivery(node);
  const count = counted(node.size, "node");
  if (share === undefined) return `for ${count}`;
  return share === 0 ? `cuts off ${count}` : `${percent(share)} arrives for ${count}`;
}

function overviewPanel() {
  const total = plan.totals?.[state.scenario];
  const weakPoints = nodes.filter((node) => node.cutsOff).sort((a, b) => a.weakRank - b.weakRank);
  const standIns = ranked.filter((node) => node.role === "stand-in");
  const far = state.isMap ? map.far : [];
  const worstLinks = nodes.filter((node) => node.costs && !hasDelivery);
  worstLinks.sort((a, b) => (linkCost(b) - linkCost(a)) * (plan.maximize ? -1 : 1));
  const loss = (node) => !isCutOff(node) && 1 - (delivery(node) ?? 1);
  const isPart = nodes.length < plan.nodeCount;
  return [
    isPart && element("p", {}, `Only the top ${nodes.length} of the ${plan.nodeCount} nodes are drawn.`),
    total && element("p", {}, "Total in ", isolated(plan.scenarios[state.scenario]), `: ${total}`),
    ...nodeList("Far outside the map", far, position),
    ...nodeList("Steps", steps, stepNote, 6),
    ...nodeList("Cut off", ranked.filter(isCutOff), cutOffIn),
    ...nodeList("Stand-in roots", standIns, (node) => counted(node.size, "node")),
    ...nodeList("Critical relays", weakPoints, (node) => `cuts off ${node.cutsOff}`),
    ...nodeList("Busiest relays", greatest((node) => !node.role && node.load), (node) => `load ${number(node.load)}`),
    ...nodeList("Lowest delivery", greatest(loss), (node) => percent(delivery(node))),
    ...nodeList("Dead link to the parent", ranked.filter(isDead), behindDeadLink),
    ...nodeList("Worst links", worstLinks, (node) => number(linkCost(node))),
    element("p", { className: "aside" }, "Pick a node for its route and figures."),
  ];
}

function searchPanel(matches, leftOut) {
  const label = (node) => node.label !== node.name && isolated(node.label);
  const why = (node) => element("p", {}, isolated(node.name), ` was left out, since ${node.reason}.`);
  return [
    !matches.length && !leftOut.length && element("h3", {}, "No node in the drawing matches"),
    ...nodeList(`${counted(matches.length, "node")} found`, matches, label, 20),
    leftOut.length > 0 && element("h3", {}, `${counted(leftOut.length, "node")} not in the plan`),
    ...leftOut.slice(0, 20).map(why),
  ];
}

function drawPanel() {
  const { selected, matches, leftOut } = state;
  const parts = selected ? nodePanel(selected) : matches ? searchPanel(matches, leftOut) : overviewPanel();
  byId("panel").replaceChildren(...parts.filter(Boolean));
}
