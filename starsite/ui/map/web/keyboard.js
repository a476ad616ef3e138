// The map by keyboard. What it steps to is also said to screen readers.

import { element } from "./dom.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOMS = { "+": 1, "=": 1, "-": -1, _: -1 };
const STEPS = { n: "site", s: "switch" };
const [PAN, NUDGE, MARGIN] = [60, 10, 40]; // pixels

export class Keyboard {
  constructor(map) {
    this.map = map;
    const id = `keys-${map.eventQueue.sender}`;
    this.help = element("div", { className: "panel keys", id });
    this.spoken = element("div", { className: "spoken", ariaLive: "polite" });
    map.root.append(this.help, this.spoken);
    map.surface.setAttribute("aria-describedby", id);
    map.surface.addEventListener("blur", () => this.putBack());
    map.root.addEventListener("focusout", ({ relatedTarget }) => (this.inCard &&= !relatedTarget));
    map.root.addEventListener("keydown", (event) => this.key(event));
  }

  update() {
    const { data, card, surface } = this.map;
    const looking = ["Arrows: pan. + and −: zoom. 0: show all.", `N: next site. S: next ${data.noun}.`, "Shift with N or S: the one before."];
    const editing = ["Enter: open its card. Delete: delete a site.", "Shift with arrows: move it; Enter drops it.", "A: add at the center. Escape: cancel."];
    this.help.textContent = [...looking, ...(data.editing ? editing : [])].join("\n");
    if (data.numbering !== this.numbering) this.leave();
    this.numbering = data.numbering;
    if (this.focus && !this.moving) this.focus = this.objectAt(this.focus.kind, this.focus.index);
    if (this.opening && card.card) card.node.querySelector("input, button.action").focus({ preventScroll: true });
    // A card that closes would otherwise take the focus with it.
    if (this.inCard && !card.card) surface.focus({ preventScroll: true });
    this.inCard &&= Boolean(card.card);
    if (!this.map.eventQueue.waiting.length) this.opening = false;
  }

  key(event) {
    const { map } = this;
    this.inCard = map.card.node.contains(event.target);
    const shortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (!shortcut && event.target === map.surface && this.onSurface(event)) return event.preventDefault();
    if (!map.data.editing) return;
    if (event.key === "Escape") {
      if (map.gestures.held) map.gestures.cancel();
      else if (this.moving) this.putBack();
      else map.send({ type: "deselect" });
    } else if (event.target.matches("input, select")) {
      return;
    } else if (event.key === "Delete" || event.key === "Backspace") {
      const chosen = this.chosen();
      if (chosen?.kind === "site") this.act({ type: "delete", kind: "site", index: chosen.index }, "Deleting the site.");
    } else if ((event.ctrlKey || event.metaKey) && /^[zy]$/i.test(event.key)) {
      event.preventDefault();
      map.send({ type: event.shiftKey || /y/i.test(event.key) ? "redo" : "undo" });
    }
  }

  // Whether the key meant something.
  onSurface({ key, shiftKey }) {
    const { camera, data } = this.map;
    const letter = key.toLowerCase();
    if (key in ARROWS && shiftKey && data.editing && this.chosen()) this.nudge(ARROWS[key]);
    else if (key in ARROWS) camera.panBy(ARROWS[key].map((sign) => sign * PAN));
    else if (key in ZOOMS) camera.zoomBy(ZOOMS[key]);
    else if (key === "0") camera.fit();
    else if (letter in STEPS) this.step(STEPS[letter], shiftKey ? -1 : 1);
    else if (letter === "a" && data.editing) this.add();
    else if (key === "Enter" && data.editing) this.enter();
    else return false;
    return true;
  }

  chosen() {
    const { eventQueue, data } = this.map;
    return this.focus ?? eventQueue.waiting.findLast(({ type }) => type === "select") ?? data.editing.card;
  }

  siteRecords() {
    return this.map.data.layers.find(({ json }) => json.id === "site")?.json.data ?? [];
  }

  count(kind) {
    const { markers, denseSites } = this.map.data;
    return kind === "switch" ? markers.length : (denseSites?.radius ?? this.siteRecords()).length;
  }

  objectAt(kind, index) {
    const { data, denseSites } = this.map;
    if (index >= this.count(kind)) return null;
    if (kind === "switch") return { kind, index, position: data.markers[index].position };
    const position = data.denseSites ? denseSites.positionOf(index) : this.siteRecords().find(({ id }) => id === index)?.position;
    return position ? { kind, index, position } : null;
  }

  async step(kind, by) {
    const count = this.count(kind);
    if (!count) return;
    this.putBack();
    const from = this.focus?.kind === kind ? this.focus.index : by > 0 ? -1 : 0;
    const focus = (this.focus = this.objectAt(kind, (from + by + count) % count));
    if (!focus) return;
    this.reveal(focus.position);
    const lines = (await this.map.describe(focus)) ?? [];
    if (this.focus?.kind !== kind || this.focus.index !== focus.index) return;
    this.map.panels.showTip(lines.length ? lines : null, this.map.camera.projection()(focus.position));
    this.spoken.textContent = [...lines, `${kind === "site" ? "Site" : this.map.data.noun} ${focus.index + 1} of ${count}`].join(". ");
  }

  reveal(position) {
    const { camera } = this.map;
    const [x, y] = camera.projection()(position);
    if (Math.min(x, y, camera.size.width - x, camera.size.height - y) < MARGIN) camera.centerOn(position);
    this.map.repaint();
  }

  nudge([right, down]) {
    const { camera, preview, panels } = this.map;
    const { kind, index } = this.chosen();
    const from = this.moving ? this.focus : this.objectAt(kind, index);
    if (!from) return;
    const [x, y] = camera.projection()(from.position);
    this.focus = { kind, index, position: camera.positionAt([x + right * NUDGE, y + down * NUDGE]) };
    this.moving = true;
    panels.showTip(null);
    preview.drag(this.focus);
    this.reveal(this.focus.position);
    this.spoken.textContent = [...(preview.current().words ?? [this.focus.position.join(", ")]), "Enter drops it here"].join(". ");
  }

  enter() {
    const { focus } = this;
    if (this.map.data.editing.drawing) {
      this.map.send({ type: "finish" });
    } else if (this.moving) {
      this.putBack();
      this.act({ type: "move", ...focus }, "Dropped.");
    } else if (focus) {
      this.opening = true;
      this.map.send({ type: "select", kind: focus.kind, index: focus.index });
    }
  }

  add() {
    const { camera, panels, takesPoints } = this.map;
    if (takesPoints) return this.act({ type: "add", position: camera.positionAt(camera.middle) }, "Adding at the center.");
    panels.flash((this.spoken.textContent = "To add a site, turn on Add sites"));
  }

  act(event, words) {
    this.map.panels.showTip(null);
    this.spoken.textContent = words;
    this.map.send(event);
  }

  // Ends a move that was not dropped.
  putBack() {
    this.map.panels.showTip(null);
    if (!this.moving) return;
    this.moving = false;
    this.focus = this.objectAt(this.focus.kind, this.focus.index);
    this.map.preview.drag(null);
  }

  leave() {
    if (!this.focus) return;
    this.putBack();
    this.focus = null;
    this.map.repaint();
  }
}
