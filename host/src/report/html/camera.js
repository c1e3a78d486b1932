// Pan and zoom: from a layout's points to the drawing's pixels.

const drawing = byId("drawing");
const MARGIN = 24;

const camera = {
  layout: null,
  zoom: 1,
  /** The layout's point in the middle of the drawing. */
  centre: { x: 0, y: 0 },
  /** The drawing's size in pixels. */
  size: { x: 0, y: 0 },

  /** The size that is left within the margins. */
  room(axis) {
    return Math.max(this.size[axis] - 2 * MARGIN, 1);
  },

  /** The scale at which the layout just fits along an axis. */
  fitting(axis) {
    const [low, high] = this.layout.bounds;
    return this.room(axis) / (high[axis] - low[axis] || this.layout.span || 1);
  },

  fittingZoom() {
    return Math.min(this.fitting("x"), this.fitting("y"), state.isMap ? Infinity : 1.25);
  },

  /** A tree shrinks along an axis only until it fits there, so a tall one keeps its width. */
  scale(axis) {
    return state.isMap ? this.zoom : Math.max(this.zoom, Math.min(1, this.fitting(axis)));
  },

  /** Gives a function from the layout's points to pixels. */
  projection() {
    const [scaleX, scaleY] = [this.scale("x"), this.scale("y")];
    return ({ x, y, nudge = [0, 0] }) => ({
      x: (x - this.centre.x) * scaleX + this.size.x / 2 + nudge[0],
      y: (y - this.centre.y) * scaleY + this.size.y / 2 + nudge[1],
    });
  },

  sees({ x, y }, margin = 0) {
    return x >= margin && y >= margin && x <= this.size.x - margin && y <= this.size.y - margin;
  },

  fit() {
    const [low, high] = this.layout.bounds;
    this.centre = { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2 };
    this.zoom = this.fittingZoom();
  },

  pan(right, down) {
    this.centre.x -= right / this.scale("x");
    this.centre.y -= down / this.scale("y");
  },

  /** Pans so that a point of the layout lies at a pixel. */
  pin(point, pixel) {
    const now = this.projection()(point);
    this.pan(pixel.x - now.x, pixel.y - now.y);
  },

  zoomBy(factor, pixel = { x: this.size.x / 2, y: this.size.y / 2 }) {
    const under = (axis) => this.centre[axis] + (pixel[axis] - this.size[axis] / 2) / this.scale(axis);
    const point = { x: under("x"), y: under("y") };
    const fitting = this.fittingZoom();
    const [least, most] = state.isMap ? [fitting / 1e4, fitting * 1e4] : [fitting, 4];
    this.zoom = Math.min(Math.max(this.zoom * factor, Math.min(least, this.zoom)), most);
    this.pin(point, pixel);
  },

  /** Moves no more than it must to show a node readably. */
  bringIntoView(node) {
    const point = this.layout.places.get(node);
    const isTooSmall = !state.isMap && this.zoom < LEAST_READABLE;
    if (isTooSmall) this.zoom = 1;
    const pixel = this.projection()(point);
    const end = { x: pixel.x + (state.isMap ? 0 : node.width), y: pixel.y };
    if (isTooSmall || !this.sees(pixel, 8) || !this.sees(end, 8)) {
      this.centre = { x: point.x, y: point.y };
      if (!state.isMap) this.fillDrawing();
    }
  },

  /** Pans away any empty space beside the layout. */
  fillDrawing() {
    const [low, high] = this.layout.bounds;
    for (const axis of ["x", "y"]) {
      const half = Math.min(this.room(axis) / this.scale(axis), high[axis] - low[axis]) / 2;
      this.centre[axis] = Math.min(Math.max(this.centre[axis], low[axis] + half), high[axis] - half);
    }
  },
};
