// Clicks, drags, hovering and the wheel, turned into events for Python.

const CLICK_SLACK = 4; // pixels that a click may drift
const DOUBLE_CLICK_MS = 450;

export class Gestures {
  constructor(map) {
    this.map = map;
    const { surface } = map;
    // Capturing puts this ahead of deck.gl, which would start to pan.
    surface.addEventListener("pointerdown", (event) => this.press(event), { capture: true });
    surface.addEventListener("pointermove", (event) => this.move(event));
    surface.addEventListener("pointerup", (event) => this.release(event));
    surface.addEventListener("pointercancel", () => this.cancel());
    surface.addEventListener("pointerleave", () => this.hideTip());
    surface.addEventListener("wheel", (event) => this.wheel(event), { capture: true, passive: true });
  }

  pixel({ clientX, clientY }) {
    const box = this.map.surface.getBoundingClientRect();
    return [clientX - box.left, clientY - box.top];
  }

  switchAt(pixel) {
    const index = this.map.overlay.switchAt(pixel);
    return index < 0 ? null : { kind: "switch", index, position: this.map.data.markers[index]?.position };
  }

  siteAt([x, y]) {
    if (this.map.data.denseSites) return this.map.denseSites.siteAt([x, y]);
    const site = this.map.deck.isInitialized && this.map.deck.pickObject({ x, y, radius: 4, layerIds: ["site"] })?.object;
    return site ? { kind: "site", index: site.id, position: site.position } : null;
  }

  // Where sites cover the map, a drag has to pan.
  isMovable(target) {
    return target?.kind === "switch" || (target?.kind === "site" && !target.hemmedIn);
  }

  press(event) {
    // A second finger makes a pinch, not a click.
    if (!event.isPrimary) return this.cancel();
    this.map.keyboard.leave();
    if (event.button !== 0 || !this.map.data.editing) return;
    const start = this.pixel(event);
    const target = this.map.data.editing.drawing ? null : (this.switchAt(start) ?? this.siteAt(start));
    this.held = { start, target, movable: this.isMovable(target), numbering: this.map.data.numbering, moved: false };
    this.hideTip();
    if (this.held.movable) {
      event.stopPropagation();
      this.map.surface.setPointerCapture(event.pointerId);
    }
  }

  move(event) {
    const { held, map } = this;
    if (!held) return;
    if (!event.buttons) return this.cancel();
    const pixel = this.pixel(event);
    held.moved ||= distance(pixel, held.start) > CLICK_SLACK;
    if (held.moved && held.movable) map.preview.drag({ ...held.target, position: this.dropPosition(held, pixel) });
  }

  // The object keeps its offset from the pointer, so that it does not jump when taken by its edge.
  dropPosition({ start, target }, [x, y]) {
    const [left, top] = this.map.camera.projection()(target.position);
    return this.map.camera.positionAt([left + x - start[0], top + y - start[1]]);
  }

  release(event) {
    const { held, map } = this;
    this.cancel();
    if (!held) return;
    const pixel = this.pixel(event);
    const { target, movable, moved, numbering } = held;
    map.surface.focus({ preventScroll: true });
    if (target) {
      const { kind, index } = target;
      if (!moved) map.send({ type: "select", kind, index, numbering });
      else if (movable) map.send({ type: "move", kind, index, numbering, position: this.dropPosition(held, pixel) });
    } else if (!moved && !this.isSecondClick(event, pixel)) {
      if (map.takesPoints) map.send({ type: "add", position: map.camera.positionAt(pixel) });
      else if (map.data.editing.card) map.send({ type: "deselect" });
      else map.panels.flash("To add a site here, turn on Add sites");
    }
  }

  isSecondClick({ timeStamp }, pixel) {
    const last = this.lastClick;
    this.lastClick = { timeStamp, pixel };
    return last && timeStamp - last.timeStamp < DOUBLE_CLICK_MS && distance(pixel, last.pixel) <= CLICK_SLACK;
  }

  cancel() {
    this.held = null;
    this.map.preview.drag(null);
  }

  // The wheel alone is left to scroll the page. A pinch on a touchpad comes as the wheel with Ctrl.
  wheel(event) {
    if (event.ctrlKey || event.metaKey) return;
    event.stopPropagation();
    this.map.panels.flash(`Hold ${/Mac/.test(navigator.platform) ? "⌘" : "Ctrl"} and scroll to zoom`);
  }

  async hover({ x, y, layer, object }) {
    const { map } = this;
    if (this.held || !map.data) return;
    const picked = object && layer ? { kind: layer.id, index: object.id } : null;
    const handle = this.switchAt([x, y]) ?? map.denseSites.siteAt([x, y]) ?? (picked?.kind === "site" ? picked : null);
    const center = map.overlay.gravityAt([x, y]);
    const gravity = center < 0 ? null : { kind: "gravity", index: center };
    const point = layer instanceof deck.ScatterplotLayer ? picked : null;
    const target = (this.pointed = x < 0 ? null : (handle ?? gravity ?? point ?? map.links.lineAt([x, y]) ?? picked));
    if (handle?.kind === "switch") map.preview.loadPrices();
    const cursor = this.isMovable(handle) ? "grab" : "pointer";
    const taken = handle && map.data.editing && !map.data.editing.drawing;
    map.surface.style.cursor = taken ? cursor : map.takesPoints ? "crosshair" : "";
    const lines = target && (await map.describe(target));
    if (this.pointed === target) map.panels.showTip(lines, [x, y]);
  }

  hideTip() {
    this.pointed = null;
    this.map.panels.showTip(null);
  }
}

function distance([x1, y1], [x2, y2]) {
  return Math.hypot(x1 - x2, y1 - y2);
}
