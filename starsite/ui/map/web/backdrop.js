// What lies under the plan: outlines and optional street tiles on the Earth, a ruled grid on a plane.

import { element } from "./dom.js";

const LIGHT = { land: [251, 251, 249], water: [221, 231, 241], border: [196, 203, 213], grid: "#e3e7ee", tick: "#6b7688" };
const DARK = { land: [33, 41, 54], water: [15, 21, 31], border: [66, 78, 96], grid: "#262f3d", tick: "#8b96a8" };
const FILES = { land: "land.geojson", lakes: "lakes.geojson", borders: "borders.geojson", cities: "cities.json" };
const GRID_PIXELS = 70;

let outlinesFetched;

function fetchOutlines(folder) {
  const read = async ([name, file]) => [name, await (await fetch(folder + file)).json()];
  return Promise.all(Object.entries(FILES).map(read)).then(Object.fromEntries);
}

export class Backdrop {
  constructor(surface, redraw) {
    this.canvas = surface.appendChild(element("canvas", { className: "grid" }));
    this.redraw = redraw;
  }

  isLoading(data) {
    return data.geographic && !this.outlines;
  }

  tilesFailed(data) {
    return Boolean(data.tiles) && data.tiles === this.failedAddress;
  }

  // Street tiles bring their own names.
  cities(data) {
    const wanted = data.geographic && (!data.tiles || this.tilesFailed(data));
    return (wanted && this.outlines?.cities) || [];
  }

  layers(data, dark) {
    this.canvas.parentNode.classList.toggle("earth", data.geographic);
    if (!data.geographic) return [];
    this.requested ??= (outlinesFetched ??= fetchOutlines(data.folders.outlines)).then((outlines) => {
      this.outlines = outlines;
      this.redraw();
    });
    const outlines = this.outlines ? this.outlineLayers(dark ? DARK : LIGHT) : [];
    return data.tiles ? [...outlines, this.tileLayer(data.tiles, dark)] : outlines;
  }

  outlineLayers(colors) {
    const { land, lakes, borders } = this.outlines;
    return [
      new deck.GeoJsonLayer({ id: "land", data: land, stroked: false, getFillColor: colors.land }),
      new deck.GeoJsonLayer({ id: "borders", data: borders, filled: false, getLineColor: colors.border, lineWidthUnits: "pixels" }),
      new deck.GeoJsonLayer({ id: "lakes", data: lakes, stroked: false, getFillColor: colors.water }),
    ];
  }

  tileLayer(address, dark) {
    const note = (failedAddress) => {
      if (this.failedAddress === failedAddress) return;
      this.failedAddress = failedAddress;
      this.redraw();
    };
    return new deck.TileLayer({
      id: `tiles ${address} ${dark}`,
      data: address,
      tileSize: 256,
      maxZoom: 19,
      onTileLoad: () => note(null),
      onTileError: () => note(address),
      renderSubLayers: ({ id, data: image, tile }) => {
        const tintColor = dark ? [110, 118, 132] : [255, 255, 255];
        return image && new deck.BitmapLayer({ id, image, bounds: tile.boundingBox.flat(), desaturate: 0.5, tintColor });
      },
    });
  }

  drawGrid(data, camera, dark) {
    this.canvas.hidden = data.geographic;
    if (data.geographic) return;
    const { viewport } = camera;
    const { width, height } = viewport;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `11px ${getComputedStyle(this.canvas).fontFamily}`;
    const colors = dark ? DARK : LIGHT;
    const [left, bottom] = viewport.unproject([0, height]);
    const [right, top] = viewport.unproject([width, 0]);
    const step = roundStep((GRID_PIXELS * (right - left)) / width);
    const rule = (line, value, at) => {
      pen.fillStyle = colors.grid;
      pen.fillRect(...line);
      pen.fillStyle = colors.tick;
      pen.fillText(value.toLocaleString("en-US", { maximumSignificantDigits: 12 }), ...at);
    };
    for (const value of multiples(step, left, right)) {
      const x = Math.round(viewport.project([value, top])[0]);
      rule([x, 0, 1, height], value, [x + 4, height - 5]);
    }
    for (const value of multiples(step, bottom, top)) {
      const y = Math.round(viewport.project([left, value])[1]);
      rule([0, y, width, 1], value, [5, y - 4]);
    }
  }
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}
