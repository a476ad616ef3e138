// What a drag in hand, or an edit that Python has not answered yet, will make of the plan.

import { Move, describeCost } from "./drag_prices.js";

export class Preview {
  constructor(map) {
    this.map = map;
  }

  // A site or a switch at its new position, or null when the drag has ended.
  drag(dragged) {
    if (!dragged && !this.dragged) return;
    this.dragged = dragged;
    if (dragged?.kind === "switch") this.loadPrices();
    this.map.repaint();
  }

  async loadPrices() {
    const file = this.map.data.prices?.file;
    if (!file || file === this.prices?.file) return;
    // Without them the links still follow the pointer, and its next step asks again.
    const bytes = await this.map.staticFiles.file(file, "arrayBuffer").catch(() => null);
    if (!bytes || file === this.prices?.file) return;
    this.prices = { file, rows: new Float64Array(bytes) };
    this.map.repaint();
  }

  current() {
    const { eventQueue, data } = this.map;
    const waiting = eventQueue.waiting.filter(({ type }) => type === "add" || type === "move");
    const placed = [...waiting, ...(this.dragged ? [this.dragged] : [])];
    const moved = placed.findLast(({ kind }) => kind === "switch");
    const { cost, served } = (moved && this.price(moved)) ?? {};
    const words = served && describeCost(cost, data.prices.terms);
    return { placed, linked: data.editing?.drawing ? [] : placed, moved, served, words };
  }

  price({ index, position }) {
    const { prices } = this.map.data;
    if (!prices || prices.file !== this.prices?.file || index >= prices.terms.switches.length) return null;
    if (this.move?.terms !== prices.terms || this.move.moved !== index) {
      Object.assign(this, { move: new Move(prices.terms, this.prices.rows, index), priced: null });
    }
    if (this.priced?.position !== position) this.priced = { position, ...this.move.at(position) };
    return this.priced;
  }
}
