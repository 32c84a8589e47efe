// Pan and zoom by mouse, wheel, fingers or keys. A sheet's point p is shown at p * zoom + (x, y).

const MAX_ZOOM = 40;
const CLICK_SLOP = 4; // screen pixels that a click may move

class Viewport {
  zoom = 1;
  x = 0;
  y = 0;
  #pointers = new Map();
  #press = null;
  #fitted = true;

  /** `user` hears of moves, hovers and clicks, and may take a drag for itself. */
  constructor(surface, sheetSize, user) {
    Object.assign(this, { surface, sheetSize, user });
    surface.addEventListener("pointerdown", (event) => this.#down(event));
    surface.addEventListener("pointermove", (event) => this.#move(event));
    surface.addEventListener("pointerup", (event) => this.#up(event));
    surface.addEventListener("pointercancel", (event) => this.#pointers.delete(event.pointerId));
    surface.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    new ResizeObserver(() => (this.#fitted ? this.fit() : user.moved())).observe(surface);
  }

  get size() {
    return [this.surface.clientWidth, this.surface.clientHeight];
  }

  get centre() {
    return this.size.map((side) => side / 2);
  }

  /** Left, top, width and height of what can be seen. */
  get visible() {
    return [...this.toSheet([0, 0]), ...this.size.map((side) => side / this.zoom)];
  }

  toSheet([x, y]) {
    return [(x - this.x) / this.zoom, (y - this.y) / this.zoom];
  }

  fit() {
    this.show([0, 0, ...this.sheetSize], 0.95, MAX_ZOOM);
    this.#fitted = true;
  }

  show([left, top, width, height], share, maxZoom) {
    const [across, down] = this.size;
    this.zoom = Math.min((share * across) / width, (share * down) / height, maxZoom) || 1;
    this.x = across / 2 - (left + width / 2) * this.zoom;
    this.y = down / 2 - (top + height / 2) * this.zoom;
    this.pan(0, 0);
  }

  /** Some of the sheet always stays under the centre, so that it cannot be lost. */
  pan(dx, dy) {
    const [x, y] = this.centre;
    this.x = clamp(this.x + dx, x - this.sheetSize[0] * this.zoom, x);
    this.y = clamp(this.y + dy, y - this.sheetSize[1] * this.zoom, y);
    this.#fitted = false;
    this.user.moved();
  }

  zoomBy(factor, [x, y] = this.centre) {
    const least = Math.min(...this.size) / Math.max(...this.sheetSize) / 2;
    const ratio = clamp(this.zoom * factor, least, MAX_ZOOM) / this.zoom;
    this.zoom *= ratio;
    this.pan((x - this.x) * (1 - ratio), (y - this.y) * (1 - ratio));
  }

  #at(event) {
    const { left, top } = this.surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  #down(event) {
    this.surface.setPointerCapture(event.pointerId);
    this.#pointers.set(event.pointerId, this.#at(event));
    const alone = this.#pointers.size === 1 && event.button === 0;
    this.#press = alone ? { at: this.#at(event), dragged: false } : null;
  }

  #move(event) {
    const [at, before] = [this.#at(event), this.#pointers.get(event.pointerId)];
    if (!before) return this.user.hovered(at);
    const other = [...this.#pointers.values()].find((each) => each !== before);
    const press = this.#press;
    if (press && !press.dragged && distance(press.at, at) < CLICK_SLOP) return;
    this.#pointers.set(event.pointerId, at);
    if (press) press.dragged = true;
    if (other) {
      this.zoomBy(distance(at, other) / Math.max(distance(before, other), 1), other);
    } else if (!press || !this.user.dragged(press.at, at)) {
      this.pan(at[0] - before[0], at[1] - before[1]);
    }
  }

  #up(event) {
    this.#pointers.delete(event.pointerId);
    if (this.#press && !this.#press.dragged) this.user.clicked(this.#at(event));
    this.#press = null;
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    const pinching = event.ctrlKey; // as browsers report two fingers on a touchpad
    this.zoomBy(Math.exp(-clamp(pixels * (pinching ? 5 : 1), -200, 200) / 400), this.#at(event));
  }
}

const distance = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
