// The card of the selected site or switch, built from what Python says it holds.

import { element } from "./dom.js";

export class CardPanel {
  constructor(root, camera, send) {
    Object.assign(this, { camera, send });
    this.node = root.appendChild(element("div", { className: "panel card", role: "dialog", hidden: true }));
  }

  update(card) {
    this.card = card;
    this.node.hidden = !card;
    // The controls are rebuilt only for another card, so that an update does not disturb typing.
    const shape = card && JSON.stringify([card.kind, card.index, card.fields.map((field) => [field.column, field.choices]), card.actions]);
    const rebuild = shape !== this.shape;
    this.shape = shape;
    if (!card) return;
    if (rebuild) this.build(card);
    this.heading.textContent = this.node.ariaLabel = card.title;
    this.facts.replaceChildren(...card.facts.flatMap(([term, fact]) => [element("dt", {}, term), element("dd", {}, fact)]));
    this.offerCities(card, rebuild);
    const focused = this.node.getRootNode().activeElement;
    card.fields.forEach(({ control, value }, index) => {
      const input = this.inputs[index];
      if (input !== focused || !input.dataset.typing) input[control === "checkbox" ? "checked" : "value"] = value;
    });
  }

  // A button that was rebuilt between press and release would lose the click.
  offerCities({ index, cities }, rebuild) {
    if (!rebuild && JSON.stringify(cities) === this.offered) return;
    this.offered = JSON.stringify(cities);
    const buttons = cities.map(({ name, position, extra }) => {
      const onclick = () => this.send({ type: "adopt", index, name, position });
      return element("button", { className: "action", onclick }, element("b", {}, name), extra);
    });
    this.cities.replaceChildren(...(buttons.length ? ["Build in a big city instead", ...buttons] : []));
  }

  build(card) {
    this.cities = element("div", { className: "cities" });
    this.heading = element("strong");
    this.facts = element("dl");
    this.inputs = card.fields.map((field) => this.input(card, field));
    const close = element("button", { className: "close", ariaLabel: "Close", onclick: () => this.send({ type: "deselect" }) }, "×");
    const rows = card.fields.map(({ label }, index) => element("label", {}, element("span", {}, label), this.inputs[index]));
    const actions = card.actions.map(([type, label]) => {
      const onclick = () => this.send({ type, kind: card.kind, index: card.index, position: this.card.position });
      return element("button", { className: `action ${type}`, onclick }, label);
    });
    this.node.replaceChildren(element("header", {}, this.heading, close), ...rows, this.facts, this.cities, ...actions);
    const [x] = this.camera.projection()(card.position);
    this.node.classList.toggle("left", x > this.camera.size.width / 2);
  }

  input({ index }, { column, control, choices }) {
    const input =
      control === "select"
        ? element("select", {}, ...choices.map(([value, label]) => element("option", { value }, label)))
        : element("input", { type: control, step: "any" });
    input.oninput = () => (input.dataset.typing = "yes");
    input.onchange = () => {
      delete input.dataset.typing;
      const value = { checkbox: input.checked, number: input.valueAsNumber }[control] ?? input.value.trim();
      const blank = Number.isNaN(value) || (control === "text" && !value);
      if (blank) this.update(this.card);
      else this.send({ type: "change", index, column, value: control === "select" ? input.value : value });
    };
    return input;
  }
}
