// Sites, painted and picked on a plain canvas. Like the outlines, they would cost
// seconds a frame wherever WebGL runs without a graphics card.

import { element } from "./dom.js";
import { toWorld } from "./outlines.js";

const FEW = 3000; // in view; these are drawn smooth, and leave room to take hold of the background
const PICKING_RADIUS = 4;
const ELBOW_ROOM = 20; // pixels
const MOST_NEIGHBOURS = 8; // within that, for a site that can be dragged
const MOST_OUTLINED = 2000;
const LONE_SIDE = 4; // pixels

export class DenseSites {
  inView = 0;

  constructor(surface, camera) {
    this.camera = camera;
    this.canvas = surface.appendChild(element("canvas", { className: "dense-sites", hidden: true }));
    this.pen = this.canvas.getContext("2d", { willReadFrequently: true });
  }

  get isDense() {
    return this.inView > FEW;
  }

  update({ denseSites, geographic }) {
    const content = denseSites && JSON.stringify([denseSites.columns, denseSites.names, geographic]);
    if (content === this.content) return;
    Object.assign(this, { content, sites: denseSites, inView: 0, painted: null, labels: [], served: denseSites?.switch });
    this.canvas.hidden = !denseSites;
    if (!denseSites) return;
    const { position, radius } = denseSites;
    this.flat = position.slice();
    if (geographic) for (let at = 0; at < position.length; at += 2) this.flat.set(toWorld([position[at], position[at + 1]]), at);
    this.order = largestFirst(radius);
    this.shown = { site: new Uint32Array(radius.length), x: new Float32Array(radius.length), y: new Float32Array(radius.length) };
    if (denseSites.allNames) this.labels = Array.from(this.order, (site) => ({ name: denseSites.allNames[site], position: this.positionOf(site) }));
  }

  // While a switch is dragged, other switches than the plan's may serve them. Numbers start at 1.
  serveBy(numbers) {
    const served = numbers ?? this.sites?.switch;
    if (served !== this.served) Object.assign(this, { served, painted: null });
  }

  positionOf(site) {
    return [...this.sites.position.subarray(2 * site, 2 * site + 2)];
  }

  paint() {
    const { width, height } = this.camera.size;
    const picture = JSON.stringify([this.camera.state, width, height, devicePixelRatio]);
    if (!this.sites || picture === this.painted) return;
    this.painted = picture;
    this.project(width, height);
    if (this.isDense) this.stamp(width, height);
    else this.drawDiscs(width, height);
  }

  project(width, height) {
    const { flat, shown } = this;
    const view = this.camera.flatView();
    let count = 0;
    for (const site of this.order) {
      const x = width / 2 + (flat[2 * site] - view.copy(flat[2 * site]) - view.x) * view.scale;
      const y = height / 2 + (flat[2 * site + 1] - view.y) * view.down;
      if (x < 0 || y < 0 || x >= width || y >= height) continue;
      shown.site[count] = site;
      shown.x[count] = x;
      shown.y[count++] = y;
    }
    this.inView = count;
  }

  // Straight into the pixels, and small, since full discs would merge into one blot. A site that stands
  // alone may be a misread one, so it is drawn large enough to notice.
  stamp(width, height) {
    const { shown, sites } = this;
    Object.assign(this.canvas, { width, height });
    const image = this.pen.createImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const inks = new Uint32Array(Uint8Array.from(sites.colors.flatMap((color) => [...color, 220])).buffer);
    const across = Math.ceil(width / ELBOW_ROOM) + 1;
    const cell = (at) => Math.floor(shown.y[at] / ELBOW_ROOM) * across + Math.floor(shown.x[at] / ELBOW_ROOM);
    const counts = new Uint32Array(across * (Math.ceil(height / ELBOW_ROOM) + 1));
    for (let at = 0; at < this.inView; at++) counts[cell(at)]++;
    for (let at = 0; at < this.inView; at++) {
      const site = shown.site[at];
      const ink = inks[this.colorOf(site)];
      const side = counts[cell(at)] === 1 ? LONE_SIDE : Math.round(sites.radius[site] / 16);
      const [left, top] = [Math.round(shown.x[at] - side / 2), Math.round(shown.y[at] - side / 2)];
      for (let y = Math.max(top, 0); y < Math.min(top + side, height); y++) {
        for (let x = Math.max(left, 0); x < Math.min(left + side, width); x++) pixels[y * width + x] = ink;
      }
    }
    this.pen.putImageData(image, 0, 0);
  }

  drawDiscs(width, height) {
    const { pen, shown, sites } = this;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    const styles = sites.colors.map((color) => `rgb(${color})`);
    pen.strokeStyle = "#ffffffdc";
    for (let at = 0; at < this.inView; at++) {
      const site = shown.site[at];
      pen.fillStyle = styles[this.colorOf(site)];
      pen.beginPath();
      pen.arc(shown.x[at], shown.y[at], sites.radius[site] / 10, 0, 2 * Math.PI);
      pen.fill();
      if (this.inView <= MOST_OUTLINED) pen.stroke();
    }
  }

  colorOf(site) {
    return colorIndex(this.served[site], this.sites.colors);
  }

  // The nearest site that this pixel touches, and whether others cover the map about it.
  siteAt([x, y]) {
    const { shown, sites } = this;
    let [index, least, neighbours] = [-1, Infinity, 0];
    for (let at = 0; at < this.inView; at++) {
      const apart = (shown.x[at] - x) ** 2 + (shown.y[at] - y) ** 2;
      const reach = PICKING_RADIUS + (this.isDense ? 0 : sites.radius[shown.site[at]] / 10);
      if (apart < ELBOW_ROOM ** 2) neighbours++;
      if (apart <= least && apart <= reach ** 2) [index, least] = [shown.site[at], apart];
    }
    if (index < 0) return null;
    return { kind: "site", index, position: this.positionOf(index), hemmedIn: this.isDense && neighbours > MOST_NEIGHBOURS };
  }
}

// Of the switch with this number, or of none for 0.
export function colorIndex(number, colors) {
  return number && 1 + ((number - 1) % (colors.length - 1));
}

// The small ones are drawn last, or the large ones would hide them.
function largestFirst(radius) {
  const bySize = Array.from({ length: 256 }, () => []);
  radius.forEach((size, site) => bySize[255 - size].push(site));
  return Uint32Array.from([].concat(...bySize));
}
