// The links and trunks of painted sites, on a plain canvas. They are worked out here from where the sites and
// switches stand, so they can follow a drag.

import { wrap } from "./camera.js";
import { colorIndex } from "./dense_sites.js";
import { element } from "./dom.js";
import { angle, unitVector } from "./lengths.js";
import { toWorld } from "./outlines.js";

const DEGREES_PER_STEP = 2;
const PICKING_RADIUS = 4;
const SOLID = [0, 0];

export class Links {
  drawn = [];

  constructor(surface, camera) {
    this.camera = camera;
    this.canvas = surface.appendChild(element("canvas", { className: "links", hidden: true }));
    this.pen = this.canvas.getContext("2d", { willReadFrequently: true });
  }

  // `content` changes whenever the sites do.
  paint({ denseSites: sites, markers }, content, preview) {
    const { canvas, pen, camera } = this;
    const { width, height } = camera.size;
    const plan = JSON.stringify([content, sites?.links, markers, preview.linked, preview.words]);
    const picture = JSON.stringify([camera.state, width, height, devicePixelRatio]);
    if (plan === this.plan && picture === this.picture) return;
    if (plan !== this.plan) this.lines = sites?.links ? linesOf(sites, markers, preview, camera.geographic) : [];
    Object.assign(this, { plan, picture, drawn: [] });
    canvas.hidden = !this.lines.length;
    if (canvas.hidden) return;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    const view = camera.flatView();
    for (const line of this.lines) {
      Object.assign(pen, { strokeStyle: line.color, lineWidth: line.width });
      pen.setLineDash(line.dash[0] ? line.dash : []);
      // A line that leaves the copy of the world in view comes back in at its other edge.
      for (const copy of new Set([view.copy(line.path[0][0]), view.copy(line.path.at(-1)[0])])) {
        const pixels = line.path.map(([x, y]) => [width / 2 + (x - copy - view.x) * view.scale, height / 2 + (y - view.y) * view.down]);
        for (const shift of line.shift ? [line.shift, -line.shift] : [0]) stroke(pen, pixels, shift);
        if (line.target) this.drawn.push({ pixels, target: line.target });
      }
    }
  }

  // The trunk at this pixel, or the site whose link is.
  lineAt(pixel) {
    const touches = ({ pixels }) => pixels.some((end, at) => at && fromSegment(pixel, pixels[at - 1], end) <= PICKING_RADIUS);
    return this.drawn.findLast(touches)?.target;
  }
}

function linesOf(sites, markers, { linked, moved, served }, geographic) {
  const { lines: looks, most, crowd, pairGap, backupDash, trunks, trunkWidth } = sites.links;
  const switches = markers.map(({ position }, index) => (index === moved?.index ? moved.position : position));
  const path = geographic ? greatCircle : (start, end) => [start, end];
  const color = (number, opacity) => `rgba(${sites.colors[colorIndex(number, sites.colors)]},${opacity})`;
  const lines = trunks.map(([first, second], index) => {
    const target = { kind: "trunk", index };
    return { path: path(switches[first], switches[second]), color: color(0, 0.6), width: trunkWidth, dash: SOLID, target };
  });
  const count = sites.switch.length;
  const backups = sites.backup ? [...sites.backup.keys()].filter((site) => sites.backup[site]) : [];
  const total = count + backups.length;
  const shown = Math.min(total, most);
  const [thinning, opacity] = shown > crowd ? [0.65, 0.43] : [1, 0.8];
  const movedSites = new Map(linked.filter(({ kind }) => kind === "site").map(({ index, position }) => [index, position]));
  for (let step = 0; step < shown; step++) {
    const link = Math.round((step * (total - 1)) / Math.max(shown - 1, 1));
    const site = link < count ? link : backups[link - count];
    const number = link < count ? (served ?? sites.switch)[site] : sites.backup[site];
    const look = looks[sites.line?.[site] ?? 0];
    const width = look.width * thinning;
    lines.push({
      path: path(movedSites.get(site) ?? [sites.position[2 * site], sites.position[2 * site + 1]], switches[number - 1]),
      color: color(number, opacity),
      width,
      dash: link < count ? look.dash : backupDash,
      shift: look.paired && (width + pairGap) / 2,
      target: { kind: "site", index: site },
    });
  }
  // A new site is linked to the nearest switch until the plan says otherwise.
  const apart = geographic ? (first, second) => angle(unitVector(first), unitVector(second)) : ([x1, y1], [x2, y2]) => Math.hypot(x1 - x2, y1 - y2);
  for (const { position } of linked.filter(({ type }) => type === "add")) {
    const distances = switches.map((each) => apart(position, each));
    const nearest = distances.indexOf(Math.min(...distances));
    lines.push({ path: path(position, switches[nearest]), color: color(nearest + 1, 0.8), width: 2, dash: SOLID });
  }
  return lines;
}

// In Web Mercator, with no jump at the antimeridian.
function greatCircle(start, end) {
  const steps = Math.floor(Math.abs(wrap(end[0] - start[0])) / DEGREES_PER_STEP) + 1;
  const [from, to] = [unitVector(start), unitVector(end)];
  const arc = angle(from, to);
  const points = [start];
  for (let step = 1; step <= steps; step++) {
    const [near, far] = [Math.sin(arc * (1 - step / steps)), Math.sin((arc * step) / steps)];
    const [x, y, z] = from.map((part, axis) => near * part + far * to[axis]);
    const [longitude, latitude] = step === steps ? end : [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))].map((radians) => (radians * 180) / Math.PI);
    const last = points.at(-1)[0];
    points.push([last + wrap(longitude - last), latitude]);
  }
  return points.map(toWorld);
}

// `shift` moves the line sideways, in pixels.
function stroke(pen, pixels, shift) {
  pen.beginPath();
  pixels.forEach(([x, y], at) => {
    if (!shift) return pen.lineTo(x, y);
    const [before, after] = [pixels[at - 1] ?? [x, y], pixels[at + 1] ?? [x, y]];
    const heading = Math.atan2(after[1] - before[1], after[0] - before[0]);
    pen.lineTo(x - shift * Math.sin(heading), y + shift * Math.cos(heading));
  });
  pen.stroke();
}

function fromSegment([x, y], [x1, y1], [x2, y2]) {
  const [across, down] = [x2 - x1, y2 - y1];
  const along = Math.min(Math.max(((x - x1) * across + (y - y1) * down) / (across ** 2 + down ** 2 || 1), 0), 1);
  return Math.hypot(x1 + along * across - x, y1 + along * down - y);
}
