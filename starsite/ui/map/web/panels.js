// The panels over the map: modes, hint, legend, credit, zoom buttons and tooltip.

import { element, place, withStyle } from "./dom.js";

const TIP_OFFSET = 14;
const NOTICE_MS = 1600;
const NARROW = 560; // pixels; on such a map the legend starts folded
const TILES_FAILED = "The street map did not load. Check the tile address.";

export class Panels {
  constructor(root, camera, send) {
    this.root = root;
    this.words = element("span");
    this.send = send;
    this.actions = element("span");
    this.hint = element("div", { className: "panel hint" }, this.words, this.actions);
    this.modes = element("div", { className: "modes" });
    this.entries = element("div");
    const open = !root.clientWidth || root.clientWidth > NARROW;
    this.legend = element("details", { className: "panel legend", open }, element("summary", {}, "Key"), this.entries);
    this.notice = element("div", { className: "panel notice", hidden: true });
    this.price = element("div", { className: "panel price", hidden: true });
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
    const tools = element("div", { className: "tools" }, this.modes, this.hint);
    root.append(tools, zoom, this.legend, this.credit, this.notice, this.tip, this.price);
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
    this.entries.replaceChildren(...legend.map(legendEntry));
    const credited = JSON.stringify([tilesFailed, credit, tileCredit]);
    if (credited !== this.credited) {
      this.credited = credited;
      this.credit.replaceChildren(...(tilesFailed ? [TILES_FAILED] : creditParts(credit, tileCredit)));
    }
    this.credit.classList.toggle("failed", tilesFailed);
  }

  showModes(modes) {
    // As with the banner's buttons, these are not rebuilt.
    if (String(modes.map(({ help }) => help)) !== this.modesOffered) {
      this.modesOffered = String(modes.map(({ help }) => help));
      const button = ({ name, label, help }) => {
        const node = element("button", { className: "panel mode", title: help }, label);
        node.onclick = () => this.send({ type: name, on: node.ariaPressed !== "true" });
        return node;
      };
      this.modes.replaceChildren(...modes.map(button));
    }
    modes.forEach(({ on }, index) => (this.modes.children[index].ariaPressed = String(on)));
  }

  flash(words) {
    Object.assign(this.notice, { textContent: words, hidden: false });
    clearTimeout(this.noticeTimer);
    this.noticeTimer = setTimeout(() => (this.notice.hidden = true), NOTICE_MS);
  }

  showTip(lines, pixel) {
    this.showBeside(this.tip, lines, pixel);
  }

  showPrice(lines, pixel) {
    this.showBeside(this.price, lines, pixel);
  }

  showBeside(panel, lines, pixel) {
    panel.hidden = !lines;
    if (!lines) return;
    const { clientWidth, clientHeight } = this.root;
    panel.replaceChildren(...lines.map((line) => element("div", {}, line)));
    const beside = (at, size, limit) => Math.max(at + TIP_OFFSET + size > limit ? at - TIP_OFFSET - size : at + TIP_OFFSET, 0);
    place(panel, [beside(pixel[0], panel.offsetWidth, clientWidth), beside(pixel[1], panel.offsetHeight, clientHeight)]);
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
