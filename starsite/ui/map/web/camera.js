// Pan and zoom, on the Earth or on a plane, and the way between positions and pixels.

import { WORLD, toWorld } from "./outlines.js";

const PADDING = { top: 84, bottom: 80, left: 96, right: 96 };
const INHABITED = [-150, -50, 160, 70];
const UNIT_SQUARE = [0, 0, 100, 100];
const LATITUDE_LIMIT = 85;
// A double click would add a site and zoom at once.
const CONTROLLER = { doubleClickZoom: false, dragRotate: false, touchRotate: false, keyboard: false };

// Views outlive their maps, so that a visit to another page keeps them.
const lastViews = new Map();
const cameras = new Set();

export class Camera {
  constructor(deckInstance, surface, onMove) {
    Object.assign(this, { deck: deckInstance, surface, onMove });
    cameras.add(this);
  }

  close() {
    cameras.delete(this);
  }

  update({ key, opening, geographic, bounds, group }) {
    Object.assign(this, { bounds, group });
    if (opening === this.opening) return;
    const emptiedEarth = !bounds && geographic && this.geographic;
    Object.assign(this, { key, opening, geographic });
    this.view = geographic
      ? new deck.MapView({ id: "earth", repeat: true, controller: CONTROLLER })
      : new deck.OrthographicView({ id: "plane", flipY: false, controller: CONTROLLER });
    const last = lastViews.get(key);
    if (last?.opening === opening || emptiedEarth) this.moveTo(last.state);
    else this.fit();
  }

  get size() {
    return { width: this.surface.clientWidth || 800, height: this.surface.clientHeight || 500 };
  }

  // The other maps of its group move too.
  moveTo(state) {
    const follows = (other) => this.group && other.group === this.group && other.geographic === this.geographic;
    for (const camera of cameras) if (camera === this || follows(camera)) camera.show(state);
  }

  show(state) {
    const { longitude, latitude, target, zoom } = state;
    this.state = this.geographic ? { longitude, latitude, zoom, minZoom: -1, maxZoom: 19 } : { target, zoom };
    this.cached = null;
    lastViews.set(this.key, { opening: this.opening, state: this.state });
    this.deck.setProps({ views: this.view, viewState: this.state });
    this.onMove();
  }

  get middle() {
    return [this.size.width / 2, this.size.height / 2];
  }

  centerOn([x, y]) {
    const latitude = Math.min(Math.max(y, -LATITUDE_LIMIT), LATITUDE_LIMIT);
    this.moveTo({ ...this.state, longitude: wrap(x), latitude, target: [x, y, 0] });
  }

  panBy([right, down]) {
    const [x, y] = this.middle;
    this.centerOn(this.viewport.unproject([x + right, y + down]));
  }

  zoomBy(steps) {
    const { zoom, minZoom = -Infinity, maxZoom = Infinity } = this.state;
    this.moveTo({ ...this.state, zoom: Math.min(Math.max(zoom + steps, minZoom), maxZoom) });
  }

  fit() {
    this.moveTo(this.geographic ? this.fitEarth(this.bounds ?? INHABITED) : this.fitPlane(this.bounds ?? UNIT_SQUARE));
  }

  fitEarth([west, south, east, north]) {
    const limit = (latitude) => Math.min(Math.max(latitude, -LATITUDE_LIMIT), LATITUDE_LIMIT);
    const corners = [[west, limit(south)], [east, limit(north)]];
    const maxZoom = west === east && south === north ? 6 : 16;
    const fitted = new deck.WebMercatorViewport(this.size).fitBounds(corners, { padding: this.padding(), maxZoom });
    return { longitude: wrap(fitted.longitude), latitude: fitted.latitude, zoom: fitted.zoom };
  }

  fitPlane([left, bottom, right, top]) {
    const { width, height } = this.size;
    const padding = this.padding();
    const across = (width - padding.left - padding.right) / (right - left);
    const up = (height - padding.top - padding.bottom) / (top - bottom);
    const scale = Math.min(across, up);
    return { target: [(left + right) / 2, (bottom + top) / 2, 0], zoom: Number.isFinite(scale) ? Math.log2(scale) : 2 };
  }

  padding() {
    return this.size.width < 500 ? { ...PADDING, left: 24, right: 24 } : PADDING;
  }

  get viewport() {
    const { width, height } = this.size;
    if (this.cached?.width !== width || this.cached?.height !== height) {
      this.cached = this.view.makeViewport({ width, height, viewState: this.state });
    }
    return this.cached;
  }

  // A function from position to pixel for the present view, on the copy of the world nearest its middle.
  projection() {
    const { viewport, geographic, state } = this;
    if (!geographic) return (position) => viewport.project(position);
    return ([longitude, latitude]) => viewport.project([state.longitude + wrap(longitude - state.longitude), latitude]);
  }

  // The same for points of the flat world (Web Mercator, or the plane), as arithmetic for loops over many.
  flatView() {
    const { geographic, state } = this;
    const [x, y] = geographic ? toWorld([state.longitude, state.latitude]) : state.target;
    const scale = 2 ** state.zoom;
    return { x, y, scale, down: geographic ? scale : -scale, copy: (across) => (geographic ? WORLD * Math.round((across - x) / WORLD) : 0) };
  }

  // Rounded to a little under a pixel, since more digits than that are noise in a table.
  positionAt(pixel) {
    const perPixel = (this.geographic ? 360 / 512 : 1) / 2 ** this.state.zoom;
    const digits = Math.min(Math.max(Math.ceil(-Math.log10(perPixel)) + 1, 0), 20);
    return this.viewport.unproject(pixel).slice(0, 2).map((value) => Number(value.toFixed(digits)));
  }

  summary() {
    const { longitude, latitude, target, zoom } = this.state;
    return { center: this.geographic ? [longitude, latitude] : target.slice(0, 2), zoom, earth: this.geographic };
  }
}

export function wrap(longitude) {
  return longitude - 360 * Math.round(longitude / 360);
}
