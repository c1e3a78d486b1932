// What the mouse and fingers do in the drawing.

/** A fold opens. A node is selected, and folds or unfolds if it was selected already. */
function tap(thing) {
  if (thing?.holds) {
    unfold(thing.parent);
    update(thing.parent.depth < 0 ? forest.children[0] : thing.parent);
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
    // The plain wheel scrolls the page. A touchpad's pinch comes with Ctrl, in small steps.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    // Some browsers count in lines.
    const pixels = event.deltaY * (event.deltaMode ? 16 : 1);
    camera.zoomBy(Math.exp(-Math.min(Math.max(pixels, -30), 30) / 100), pixelOf(event));
    redraw();
  };
}
