// The start of the page.

function measureDrawing() {
  const { width, height } = drawing.getBoundingClientRect();
  camera.size = { x: width, y: height };
}

function linkTables() {
  const byTitle = new Map(nodes.map((node) => [node.title, node]));
  for (const cell of document.querySelectorAll("td.node")) {
    const node = byTitle.get(cell.textContent);
    // Thousands of tab stops would trap a keyboard, which has the search.
    if (node) cell.replaceChildren(Object.assign(nodeButton(node), { tabIndex: -1 }));
  }
}

function scenarioOption(name, at) {
  const marks = [at === plan.lowestDelivery && "lowest delivery", at === plan.worstTotal && "worst total"];
  const said = marks.filter(Boolean).join(", ");
  return new Option(said ? `${name} (${said})` : name, at);
}

/** Fills in the toolbar and the legend, and hides what this plan has no use for. */
function adaptControls() {
  byId("scenario").append(...plan.scenarios.map(scenarioOption));
  byId("others").checked = !plan.hasTree;
  const [best, worst] = costRange;
  if (best !== undefined) byId("cost-range").textContent = `${number(best)} to ${number(worst)}`;
  const has = {
    map,
    scenarios: plan.hasTree && plan.scenarios.length > 1,
    delivery: hasDelivery,
    costs: best !== undefined,
    dead: nodes.some((node) => node.deadIn.length),
    root: plan.isRooted,
    routes: plan.hasRoutes,
    new: nodes.some((node) => node.isNew),
    dropped: droppedLinks.length,
    "cut-off": !hasDelivery && missed.children.length,
    "stand-in": nodes.some((node) => node.role === "stand-in"),
    critical: nodes.some((node) => node.cutsOff),
  };
  for (const part of document.querySelectorAll("[data-needs]")) part.hidden = !has[part.dataset.needs];
}

function start() {
  adaptControls();
  linkTables();
  byId("picture").hidden = true;
  byId("explorer").hidden = false;
  measureDrawing();
  showOverview();
  listenToPointers();
  listenToControls();
  new ResizeObserver(() => {
    const before = camera.size;
    measureDrawing();
    // In print the drawing has no size.
    if (!camera.size.x) camera.size = before;
    else if (camera.size.x !== before.x || camera.size.y !== before.y) adaptToSize();
    redraw();
  }).observe(drawing);
}

if (nodes.length) start();
