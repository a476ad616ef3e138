// What lies under the plan: outlines and optional street tiles on the Earth, a ruled grid on a plane.

import { element } from "./dom.js";
import { paintGrid } from "./grid.js";
import { loadOutlines, paintOutlines } from "./outlines.js";

const LIGHT = { land: "#fbfbf9", water: "#dde7f1", border: "#c9cfd8", grid: "#e3e7ee", tick: "#6b7688" };
const DARK = { land: "#232c3a", water: "#0f151f", border: "#414d5f", grid: "#262f3d", tick: "#8b96a8" };

let outlinesLoaded;

export class Backdrop {
  constructor(surface, redraw) {
    this.canvas = surface.appendChild(element("canvas"));
    // This keeps the canvas off the graphics card, which is slow at long, jagged paths.
    this.pen = this.canvas.getContext("2d", { willReadFrequently: true });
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
    if (!data.geographic) return [];
    this.requested ??= (outlinesLoaded ??= loadOutlines(data.folders.outlines)).then((outlines) => {
      this.outlines = outlines;
      this.redraw();
    });
    return data.tiles ? [this.tileLayer(data.tiles, dark)] : [];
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

  paint(camera, dark) {
    const { canvas, pen, outlines } = this;
    const { width, height } = camera.size;
    const picture = JSON.stringify([camera.state, width, height, devicePixelRatio, dark, Boolean(outlines)]);
    if (picture === this.painted) return;
    this.painted = picture;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);
    const colors = dark ? DARK : LIGHT;
    canvas.style.background = camera.geographic ? colors.water : "";
    if (!camera.geographic) paintGrid(pen, camera.viewport, colors);
    else if (outlines) paintOutlines(pen, outlines, camera, colors);
  }
}
