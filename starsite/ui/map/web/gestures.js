// Clicks, drags, hovering and keys, turned into events for Python.

const CLICK_SLACK = 4; // pixels that a click may drift
const DOUBLE_CLICK_MS = 450;

export class Gestures {
  constructor(map) {
    this.map = map;
    const { surface, root } = map;
    // Capturing puts this ahead of deck.gl, which would start to pan.
    surface.addEventListener("pointerdown", (event) => this.press(event), { capture: true });
    surface.addEventListener("pointermove", (event) => this.move(event));
    surface.addEventListener("pointerup", (event) => this.release(event));
    surface.addEventListener("pointercancel", () => this.cancel());
    surface.addEventListener("pointerleave", () => this.hideTip());
    root.addEventListener("keydown", (event) => this.key(event));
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
    if (held.moved && held.movable) {
      map.overlay.dragged = { kind: held.target.kind, position: this.dropPosition(held, pixel) };
      map.overlay.showPending(map.eventQueue.waiting);
    }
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
      map.send({ type: "add", position: map.camera.positionAt(pixel) });
    }
  }

  isSecondClick({ timeStamp }, pixel) {
    const last = this.lastClick;
    this.lastClick = { timeStamp, pixel };
    return last && timeStamp - last.timeStamp < DOUBLE_CLICK_MS && distance(pixel, last.pixel) <= CLICK_SLACK;
  }

  cancel() {
    this.held = this.map.overlay.dragged = null;
    this.map.overlay.showPending(this.map.eventQueue.waiting);
  }

  hover({ x, y, layer, object }) {
    const { map } = this;
    if (this.held) return;
    const picked = object && layer ? { kind: layer.id, index: object.id } : null;
    const target = (this.pointed = this.switchAt([x, y]) ?? map.denseSites.siteAt([x, y]) ?? picked);
    if (target?.kind === "site" && map.data.denseSites) this.showDenseSiteTip(target, [x, y]);
    else map.panels.showTip(target && map.data.tips[target.kind]?.[target.index], [x, y]);
    const taken = ["site", "switch"].includes(target?.kind) && !map.data.editing?.drawing;
    const cursor = this.isMovable(target) ? "grab" : "pointer";
    map.surface.style.cursor = map.data.editing ? (taken ? cursor : "crosshair") : "";
  }

  async showDenseSiteTip(target, pixel) {
    const { denseSites, markers, editing } = this.map.data;
    const name = await this.map.staticFiles.name(denseSites, target.index).catch(() => null);
    const served = markers[denseSites.switch[target.index] - 1];
    const lines = [name, served && `Linked to ${served.name}`, editing && "Click for its details"];
    if (this.pointed === target) this.map.panels.showTip(name && lines.filter(Boolean), pixel);
  }

  hideTip() {
    this.pointed = null;
    this.map.panels.showTip(null);
  }

  key(event) {
    const { map } = this;
    if (!map.data.editing) return;
    if (event.key === "Escape") {
      if (this.held) this.cancel();
      else map.send({ type: "deselect" });
    } else if (event.target.matches("input, select")) {
      return;
    } else if (event.key === "Enter" && map.data.editing.drawing && event.target === map.surface) {
      map.send({ type: "finish" });
    } else if (event.key === "Delete" || event.key === "Backspace") {
      const chosen = map.eventQueue.waiting.findLast(({ type }) => type === "select") ?? map.data.editing.card;
      if (chosen?.kind === "site") map.send({ type: "delete", kind: "site", index: chosen.index });
    } else if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(event.key)) {
      event.preventDefault();
      map.send({ type: event.shiftKey || /y/i.test(event.key) ? "redo" : "undo" });
    }
  }
}

function distance([x1, y1], [x2, y2]) {
  return Math.hypot(x1 - x2, y1 - y2);
}
