// What the mouse, fingers and keys do, and the start of the page.

let isDrawPending = false;

/** Draws at most once a frame. */
function redraw() {
  if (isDrawPending) return;
  isDrawPending = true;
  requestAnimationFrame(() => {
    isDrawPending = false;
    draw();
  });
}

/** Lays out again after a change of state. The anchor stays where it is on the screen. */
function update(anchor) {
  const point = camera.layout?.places.get(anchor);
  const pixel = point && camera.projection()(point);
  camera.layout = state.isMap ? map : treeLayout();
  if (pixel) camera.pin(camera.layout.places.get(anchor), pixel);
  drawPanel();
  redraw();
}

function select(node) {
  const anchor = route(node).find((above) => state.shown.has(above));
  for (const above of route(node)) state.shown.add(above);
  state.selected = node;
  update(anchor);
  if (node) camera.bringIntoView(node);
  byId("panel").scrollTop = 0;
}

function toggle(node) {
  (isUnfolded(node) ? fold : unfold)(node);
  update(node);
}

/** Shows the whole of the present view. */
function refit() {
  if (!state.isMap) route(state.selected).forEach((node) => state.shown.add(node));
  update();
  camera.fit();
}

function showOverview() {
  state.selected = null;
  // On a phone, a little panning is better than a tree with nothing but roots.
  foldToFit(Math.max(camera.room("x"), 480), camera.room("y"));
  refit();
  if (!state.isMap) camera.zoom = Math.max(camera.zoom, LEAST_READABLE);
  camera.centre.x = Math.min(camera.centre.x, state.isMap ? Infinity : camera.room("x") / camera.scale("x") / 2);
}

function showView(isMap) {
  state.isMap = isMap;
  byId("tree").ariaPressed = !isMap;
  byId("map").ariaPressed = isMap;
  byId("unfold").disabled = isMap;
  refit();
  if (state.selected) camera.bringIntoView(state.selected);
}

const commands = {
  tree: () => showView(false),
  map: () => showView(true),
  overview: showOverview,
  unfold: () => {
    state.shown = new Set(nodes);
    refit();
  },
  "zoom-in": () => camera.zoomBy(1.5),
  "zoom-out": () => camera.zoomBy(1 / 1.5),
  fit: () => camera.fit(),
};

/** The next node at the same depth, upwards or downwards. */
function beside(node, step) {
  const level = descendants(forest).filter((other) => other.depth === node.depth);
  return level[level.indexOf(node) + step];
}

function pressKey({ key, shiftKey }) {
  const node = state.selected;
  const arrow = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[key];
  const command = { "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", 0: "fit" }[key];
  if (arrow && shiftKey) camera.pan(80 * arrow[0], 80 * arrow[1]);
  else if (arrow && !node) select(forest.children[0]);
  else if (key === "ArrowLeft") select(route(node)[1] ?? node);
  else if (key === "ArrowRight") select(node.children[0] ?? node);
  else if (arrow) select(beside(node, -arrow[1]) ?? node);
  else if (command) commands[command]();
  else if ((key === "Enter" || key === " ") && node && !state.isMap) toggle(node);
  else if (key === "Escape") select(null);
  else if (key === "/") byId("search").select();
  else return false;
  return true;
}

/** A fold opens. A node is selected, and folds or unfolds if it was selected already. */
function tap(thing) {
  if (thing?.holds) {
    unfold(thing.parent);
    update(thing.parent === forest ? forest.children[0] : thing.parent);
  } else if (thing && thing === state.selected && !state.isMap) toggle(thing);
  else select(thing ?? null);
}

function listenToPointers() {
  const pointers = new Map();
  let travelled = 0;
  const pixelOf = (event) => {
    const { left, top } = drawing.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  drawing.onpointerdown = (event) => {
    if (event.button !== 0) return;
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, pixelOf(event));
    drawing.setPointerCapture(event.pointerId);
  };
  drawing.onpointermove = (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!before) {
      const thing = thingAt(now);
      drawing.classList.toggle("pointing", Boolean(thing));
      drawing.parentElement.title = thing?.name ?? "";
      return;
    }
    pointers.set(event.pointerId, now);
    travelled += apart(before, now);
    const other = [...pointers.values()].find((pixel) => pixel !== now);
    camera.pan((now.x - before.x) / pointers.size, (now.y - before.y) / pointers.size);
    if (other) {
      const middle = { x: (now.x + other.x) / 2, y: (now.y + other.y) / 2 };
      camera.zoomBy((apart(now, other) || 1) / (apart(before, other) || 1), middle);
    }
    redraw();
  };
  drawing.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travelled < 8) tap(thingAt(pixelOf(event)));
  };
  drawing.onpointercancel = (event) => pointers.delete(event.pointerId);
  drawing.onwheel = (event) => {
    event.preventDefault();
    // Some browsers count in lines, and a touchpad's pinch comes in small steps with Ctrl.
    const rate = event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.002;
    camera.zoomBy(Math.exp(-event.deltaY * rate), pixelOf(event));
    redraw();
  };
}

function listenToControls() {
  for (const [id, command] of Object.entries(commands)) {
    byId(id).onclick = () => {
      command();
      redraw();
    };
  }
  drawing.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !pressKey(event)) return;
    event.preventDefault();
    redraw();
  };
  byId("others").onchange = redraw;
  byId("scenario").onchange = ({ target }) => {
    state.scenario = target.value === "" ? null : Number(target.value);
    update();
  };
  byId("search").oninput = ({ target }) => {
    state.matches = target.value.trim() ? search(target.value.trim()) : null;
    select(null);
  };
  byId("search").onkeydown = ({ key }) => {
    const { matches, selected } = state;
    if (key === "Enter" && matches?.length) select(matches[(matches.indexOf(selected) + 1) % matches.length]);
  };
}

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

/** Fills in the toolbar and the legend, and hides what this plan has no use for. */
function adaptControls() {
  byId("scenario").append(...plan.scenarios.map((name, at) => new Option(name, at)));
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
    "cut-off": nodes.some((node) => node.isCutOff),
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
    measureDrawing();
    redraw();
  }).observe(drawing);
}

if (nodes.length) start();
