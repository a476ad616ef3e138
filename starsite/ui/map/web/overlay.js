// Switch markers and names, as page elements over the canvas: crisp, in any script, and never overlapping.

import { element, place, withStyle } from "./dom.js";

// A marker's head stands above its point, so that a site in the same spot can still be picked.
const HEAD = { radius: 13, rise: 20 };
const MOST_NAMES = { switch: 40, site: 60, city: 40 };
const GRAVITY_RADIUS = 6;
const NAMES_WHEN_DENSE = 25;
const LINE_HEIGHT = 15;
const FONTS = { switch: "700 13px", site: "600 12px", city: "400 11px" };

export class Overlay {
  heads = [];
  crosses = [];

  constructor(surface, camera) {
    this.camera = camera;
    this.root = surface.parentNode;
    this.drawn = element("div", { className: "overlay", ariaHidden: "true" });
    this.pending = element("div", { className: "overlay" });
    surface.append(this.drawn, this.pending);
    this.ruler = element("canvas").getContext("2d");
  }

  draw(data, labels, cities) {
    const project = this.camera.projection();
    const space = new LabelSpace(this.camera.size);
    const tips = data.markers.map(({ position }) => project(position));
    this.heads = tips.map(([x, y]) => [x, y - HEAD.rise]);
    const markers = data.markers.flatMap((marker, index) =>
      space.holds(tips[index]) ? [place(markerNode(marker, index), tips[index])] : [],
    );
    for (const panel of this.root.querySelectorAll(".tools, .legend, .zoom")) space.reserveUnder(panel);
    for (const head of this.heads) space.reserve(head, HEAD.radius);
    this.crosses = data.gravity.map(project);
    const crosses = this.crosses.map((pixel) => place(element("i", { className: "gravity" }), pixel));
    for (const pixel of this.crosses) space.reserve(pixel, GRAVITY_RADIUS);
    const at = ({ name, position }) => ({ name, pixel: project(position) });
    const sites = labels.map(at).filter(({ pixel }) => space.holds(pixel));
    const heads = data.markers.map(({ name }, index) => ({ name, pixel: this.heads[index] }));
    const dots = new LabelSpace(this.camera.size);
    for (const { pixel } of sites) dots.reserve(pixel, 8);
    const names = this.names("switch", heads, space, HEAD.radius + 4, dots);
    for (const { pixel } of sites) space.reserve(pixel, 5);
    // Among many sites it is hard to tell whose a name is, so only the largest sites get one.
    const named = sites.length > MOST_NAMES.site ? sites.slice(0, NAMES_WHEN_DENSE) : sites;
    const saidBySwitch = ({ name, pixel }) =>
      heads.some((head) => town(head.name) === town(name) && Math.hypot(head.pixel[0] - pixel[0], head.pixel[1] - pixel[1]) < 36);
    names.push(...this.names("site", named.filter((site) => !saidBySwitch(site)), space, 13));
    const inZoom = cities.filter(({ rank }) => rank <= this.camera.state.zoom);
    names.push(...this.names("city", inZoom.map(at), space, 0));
    const card = data.editing?.card;
    const ring = card?.kind === "site" ? [place(element("i", { className: "ring" }), project(card.position))] : [];
    this.drawn.replaceChildren(...names, ...ring, ...crosses, ...markers);
  }

  // The first that fit, each beside its point, else below or above. A link runs toward the nearest
  // switch, so the side away from that is tried first. What `spared` holds is covered only as a last resort.
  names(kind, entries, space, gap, spared) {
    this.font ??= getComputedStyle(this.drawn).fontFamily;
    this.ruler.font = `${FONTS[kind]} ${this.font}`;
    const nodes = [];
    for (const { name, pixel } of entries) {
      if (nodes.length === MOST_NAMES[kind]) break;
      if (!space.holds(pixel)) continue;
      const width = Math.min(this.ruler.measureText(name).width, 200) + 6;
      const [x, y] = [pixel[0], pixel[1] - LINE_HEIGHT / 2];
      const [beside, centered] = [[[x + gap, y], [x - gap - width, y]], x - width / 2];
      if (kind === "site" && this.nearestHead(pixel)?.[0] > x + gap) beside.reverse();
      const spots = gap ? [...beside, [centered, y + gap + 5], [centered, y - gap - 5]] : [[centered, y]];
      const box = ([left, top]) => [left, top, left + width, top + LINE_HEIGHT];
      const clear = spared ? spots.filter((spot) => spared.isFree(box(spot))) : [];
      const spot = [...clear, ...spots].find((spot) => space.take(box(spot)));
      if (spot) nodes.push(place(element("span", { className: `name ${kind}` }, name), spot));
    }
    return nodes;
  }

  // A click or a drop shows at once, before Python has answered.
  // `focus` is what the keyboard has stepped to.
  showPending(placed, focus) {
    const project = this.camera.projection();
    const ghosts = placed.map(({ kind, position }) =>
      place(element("i", { className: kind === "switch" ? "marker ghost" : "dot ghost" }), project(position)),
    );
    if (focus) ghosts.push(place(element("i", { className: `ring focus ${focus.kind}` }), project(focus.position)));
    this.pending.replaceChildren(...ghosts);
  }

  nearestHead([x, y]) {
    const distance = (head) => Math.hypot(head[0] - x, head[1] - y);
    return this.heads.reduce((best, head) => (distance(head) < distance(best) ? head : best), this.heads[0]);
  }

  gravityAt([x, y]) {
    return this.crosses.findLastIndex((cross) => Math.hypot(cross[0] - x, cross[1] - y) <= GRAVITY_RADIUS);
  }

  switchAt([x, y]) {
    return this.heads.findLastIndex((head) => Math.hypot(head[0] - x, head[1] - y) <= HEAD.radius + 1);
  }
}

// "Denver, CO" and "Denver" are one place.
function town(name) {
  return name.split(",")[0];
}

function markerNode({ color, pinned, full, earlier }, index) {
  const node = element("i", { className: "marker" }, element("b", {}, earlier ? "" : `${index + 1}`));
  node.classList.toggle("pinned", pinned);
  node.classList.toggle("earlier", earlier);
  if (full !== null) node.append(withStyle(element("i", { className: "gauge" }), { "--full": full }));
  return withStyle(node, { "--color": color });
}

// The parts of the map that are still free for a name.
class LabelSpace {
  boxes = [];

  constructor({ width, height }) {
    Object.assign(this, { width, height });
  }

  holds([x, y]) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  reserve([x, y], radius) {
    this.boxes.push([x - radius, y - radius, x + radius, y + radius]);
  }

  reserveUnder({ offsetLeft, offsetTop, offsetWidth, offsetHeight }) {
    this.boxes.push([offsetLeft, offsetTop, offsetLeft + offsetWidth, offsetTop + offsetHeight]);
  }

  isFree([left, top, right, bottom]) {
    const overlaps = (other) => left < other[2] && right > other[0] && top < other[3] && bottom > other[1];
    return this.holds([left, top]) && this.holds([right, bottom]) && !this.boxes.some(overlaps);
  }

  take(box) {
    const free = this.isFree(box);
    if (free) this.boxes.push(box);
    return free;
  }
}
