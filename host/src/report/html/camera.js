// Pan and zoom: from a layout's points to the drawing's pixels.

const drawing = byId("drawing");
const MARGIN = 24;
const AXES = ["x", "y"];
const byAxis = (figure) => ({ x: figure("x"), y: figure("y") });

const camera = {
  layout: null,
  /** A map has one scale. A tree shrinks along each axis only as far as it must. */
  scale: { x: 1, y: 1 },
  /** The layout's point in the middle of the drawing. */
  centre: { x: 0, y: 0 },
  /** The drawing's size in pixels. */
  size: { x: 0, y: 0 },

  /** The size that is left within the margins. */
  room(axis) {
    return Math.max(this.size[axis] - 2 * MARGIN, 1);
  },

  /** The scales at which the whole layout fits. */
  fitting() {
    const [low, high] = this.layout.bounds;
    const along = byAxis((axis) => this.room(axis) / (high[axis] - low[axis] || this.layout.span || 1));
    const both = Math.min(along.x, along.y);
    return byAxis((axis) => (state.isMap ? both : Math.max(Math.min(both, 1.25), Math.min(along[axis], 1))));
  },

  /** Gives a function from the layout's points to pixels. */
  projection() {
    return ({ x, y, nudge = [0, 0] }) => ({
      x: (x - this.centre.x) * this.scale.x + this.size.x / 2 + nudge[0],
      y: (y - this.centre.y) * this.scale.y + this.size.y / 2 + nudge[1],
    });
  },

  sees({ x, y }, margin = 0) {
    return x >= margin && y >= margin && x <= this.size.x - margin && y <= this.size.y - margin;
  },

  /** Whether the tree is too small for all its labels. */
  isSqueezed() {
    return !state.isMap && Math.min(this.scale.x, 1.25 * this.scale.y) < LEAST_READABLE;
  },

  /** Whether a node is in view with its label. */
  shows(node) {
    const { x, y } = this.projection()(this.layout.places.get(node));
    return this.sees({ x, y }, 8) && this.sees({ x: x + node.width * Math.min(this.scale.x, 1), y }, 8);
  },

  fit() {
    const [low, high] = this.layout.bounds;
    this.centre = byAxis((axis) => (low[axis] + high[axis]) / 2);
    this.scale = this.fitting();
  },

  pan(right, down) {
    this.centre.x -= right / this.scale.x;
    this.centre.y -= down / this.scale.y;
  },

  /** Pans so that a point of the layout lies at a pixel. */
  pin(point, pixel) {
    const now = this.projection()(point);
    this.pan(pixel.x - now.x, pixel.y - now.y);
  },

  zoomBy(factor, pixel = byAxis((axis) => this.size[axis] / 2)) {
    const { scale } = this;
    const point = byAxis((axis) => this.centre[axis] + (pixel[axis] - this.size[axis] / 2) / scale[axis]);
    const fitting = this.fitting();
    const least = (axis) => Math.min(scale[axis], fitting[axis] / (state.isMap ? 1e4 : 1));
    // A squeezed axis grows first, until it has caught up with the other.
    const grown = Math.min(Math.min(scale.x, scale.y) * factor, state.isMap ? fitting.x * 1e4 : 4);
    this.scale = byAxis((axis) =>
      factor < 1 ? Math.max(scale[axis] * factor, least(axis)) : Math.max(scale[axis], grown),
    );
    this.pin(point, pixel);
  },

  /** Pans to a node if it is out of view. */
  follow(node) {
    if (this.shows(node)) return;
    const { x, y } = this.layout.places.get(node);
    this.centre = { x, y };
    this.fillDrawing();
  },

  /** Shows these nodes together, with their labels. A tree that does so already stays as it is. */
  frame(wanted) {
    if (!state.isMap && !this.isSqueezed() && wanted.every((node) => this.shows(node))) return;
    const [low, high] = boundsOf(wanted.map((node) => this.layout.places.get(node)));
    const label = Math.min(Math.max(...wanted.map((node) => node.width)), this.room("x") / 2);
    const room = { x: this.room("x") - label, y: this.room("y") };
    const along = byAxis((axis) => room[axis] / (high[axis] - low[axis]));
    const onMap = Math.min(0.8 * along.x, 0.8 * along.y, 16 * this.fitting().x);
    this.scale = byAxis((axis) => (state.isMap ? onMap : Math.min(along[axis], 1)));
    this.centre = { x: (low.x + high.x + label / this.scale.x) / 2, y: (low.y + high.y) / 2 };
    if (!this.isSqueezed()) this.fillDrawing();
  },

  /** Pans away any empty space beside the tree. */
  fillDrawing() {
    const [low, high] = this.layout.bounds;
    for (const axis of state.isMap ? [] : AXES) {
      const half = Math.min(this.room(axis) / this.scale[axis], high[axis] - low[axis]) / 2;
      this.centre[axis] = Math.min(Math.max(this.centre[axis], low[axis] + half), high[axis] - half);
    }
  },
};
