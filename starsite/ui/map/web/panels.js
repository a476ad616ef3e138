// The panels over the map: hint, legend, credit, zoom buttons and tooltip.

import { element, place, withStyle } from "./dom.js";

const TIP_OFFSET = 14;
const TILES_FAILED = "The street map did not load. Check the tile address.";

export class Panels {
  constructor(root, camera, send) {
    this.root = root;
    this.words = element("span");
    this.send = send;
    this.actions = element("span");
    this.hint = element("div", { className: "panel hint" }, this.words, this.actions);
    this.legend = element("div", { className: "panel legend" });
    this.credit = element("div", { className: "credit" });
    this.tip = element("div", { className: "panel tip", role: "tooltip", hidden: true });
    const button = (className, title, onclick) => element("button", { className, title, ariaLabel: title, onclick });
    const zoom = element(
      "div",
      { className: "panel zoom" },
      button("in", "Zoom in", () => camera.zoomBy(1)),
      button("out", "Zoom out", () => camera.zoomBy(-1)),
      button("fit", "Show all sites", () => camera.fit()),
    );
    root.append(this.hint, this.legend, this.credit, zoom, this.tip);
  }

  update({ editing, legend, credit, tileCredit }, tilesFailed) {
    this.hint.hidden = !editing;
    this.hint.classList.toggle("banner", Boolean(editing?.banner));
    this.words.textContent = editing?.banner ?? editing?.hint ?? "";
    // A button that was rebuilt between press and release would lose the click.
    const actions = editing?.actions ?? [];
    if (String(actions) !== this.offered) {
      this.offered = String(actions);
      this.actions.replaceChildren(...actions.map(([type, label]) => element("button", { onclick: () => this.send({ type }) }, label)));
    }
    this.legend.hidden = !legend.length;
    this.legend.replaceChildren(...legend.map(legendEntry));
    const credited = JSON.stringify([tilesFailed, credit, tileCredit]);
    if (credited !== this.credited) {
      this.credited = credited;
      this.credit.replaceChildren(...(tilesFailed ? [TILES_FAILED] : creditParts(credit, tileCredit)));
    }
    this.credit.classList.toggle("failed", tilesFailed);
  }

  showTip(lines, pixel) {
    const { tip, root } = this;
    tip.hidden = !lines;
    if (!lines) return;
    tip.replaceChildren(...lines.map((line) => element("div", {}, line)));
    const beside = (at, size, limit) => (at + TIP_OFFSET + size > limit ? at - TIP_OFFSET - size : at + TIP_OFFSET);
    place(tip, [beside(pixel[0], tip.offsetWidth, root.clientWidth), beside(pixel[1], tip.offsetHeight, root.clientHeight)]);
  }
}

function legendEntry({ symbol, label, size }) {
  return element("span", {}, withStyle(element("i", { className: `key-${symbol}` }), { "--size": size }), label);
}

function creditParts(credit, tileCredit) {
  if (!tileCredit) return credit ? [credit] : [];
  const { words, link } = tileCredit;
  return [link ? element("a", { href: link, target: "_blank", rel: "noopener" }, words) : words, ` · ${credit}`];
}
