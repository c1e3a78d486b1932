// What the toolbar and the keys do.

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
  const level = [forest, missed].flatMap(descendants).filter((other) => other.depth === node.depth);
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
    find(target.value.trim());
    // The answer may lie below the screen, or behind a phone's keyboard.
    if (byId("frame").getBoundingClientRect().bottom > innerHeight) target.scrollIntoView({ block: "start" });
  };
  byId("search").onkeydown = ({ key }) => {
    const { matches, selected } = state;
    if (key === "Enter" && matches?.length) goTo(matches[(matches.indexOf(selected) + 1) % matches.length]);
  };
}
