// The changes of view that the controls and the panel ask for.

let isDrawPending = false;
/** The nodes that the last overview showed. */
let overview = new Set();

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

/** Picks a node, or none, and moves the drawing no more than it must. */
function select(node) {
  const anchor = route(node).find((above) => state.shown.has(above));
  show(node);
  state.selected = node;
  update(anchor);
  if (node) camera.follow(node);
  byId("panel").scrollTop = 0;
}

/** Brings the selected node into view with its route and its backup. */
function frameSelected() {
  const node = state.selected;
  const wanted = plan.isRooted ? [...route(node), node.backup].filter(Boolean) : [node];
  // With a position that may be mistyped, the rest would shrink to a dot.
  const isFar = (other) => state.isMap && map.far.includes(other);
  camera.frame(isFar(node) ? [node] : wanted.filter((other) => !isFar(other) && camera.layout.places.has(other)));
}

/** Goes to a node that was named outside the drawing. */
function goTo(node) {
  show(node, node.backup);
  state.selected = node;
  update(forest.children[0]);
  frameSelected();
  byId("panel").scrollTop = 0;
  byId("frame").scrollIntoView({ block: "nearest" });
}

function find(text) {
  state.matches = text ? search(ranked, text) : null;
  state.leftOut = text ? search(plan.leftOut, text) : [];
  select(null);
}

function toggle(node) {
  (isUnfolded(node) ? fold : unfold)(node);
  update(node);
}

function unfoldWhole(node) {
  show(...descendants(node));
  update(node);
  camera.frame([node, ...descendants(node)]);
}

/** Shows the whole of the present view. */
function refit() {
  show(state.selected);
  update();
  camera.fit();
}

function foldToOverview() {
  // On a phone, a little panning is better than a tree with nothing but roots.
  foldToFit(Math.max(camera.room("x"), 480), camera.room("y"));
  refit();
  if (state.isMap) return;
  overview = new Set(state.shown);
  camera.scale = byAxis((axis) => Math.max(camera.scale[axis], LEAST_READABLE));
  camera.centre.x = Math.min(camera.centre.x, camera.room("x") / camera.scale.x / 2);
}

function showOverview() {
  byId("search").value = "";
  find("");
  foldToOverview();
}

function adaptToSize() {
  const isOverview = state.shown.size === overview.size && [...overview].every((node) => state.shown.has(node));
  if (state.selected) frameSelected();
  else if (isOverview) foldToOverview();
  else camera.fit();
}

function showView(isMap) {
  state.isMap = isMap;
  byId("tree").ariaPressed = !isMap;
  byId("map").ariaPressed = isMap;
  byId("unfold").disabled = isMap;
  refit();
  if (state.selected) frameSelected();
}
