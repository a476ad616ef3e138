// Land, lakes and borders, painted on a plain canvas. Drawn by deck.gl they would cost seconds a frame
// wherever WebGL runs without a graphics card, as on a remote desktop.

export const WORLD = 512; // pixels across at zoom 0
const LATITUDE_LIMIT = 85.06;
const FINEST_LEVEL = 8; // by this zoom the files have no more detail to give
const TOLERANCE = 0.8; // pixels between the points that are kept

export async function loadOutlines(folder) {
  const read = async (file) => (await fetch(folder + file)).json();
  const files = ["land.geojson", "lakes.geojson", "borders.geojson", "cities.json"];
  const [land, lakes, borders, cities] = await Promise.all(files.map(read));
  return { land: shapesOf(land), lakes: shapesOf(lakes), borders: shapesOf(borders), cities };
}

export function paintOutlines(pen, { land, lakes, borders }, camera, colors) {
  const { longitude, latitude, zoom } = camera.state;
  const { width, height } = camera.size;
  const scale = 2 ** zoom;
  const level = Math.min(Math.ceil(zoom), FINEST_LEVEL);
  const [x, y] = toWorld([longitude, latitude]);
  const [left, top] = [x - width / 2 / scale, y - height / 2 / scale];
  for (let copy = Math.floor(left / WORLD); copy * WORLD < left + width / scale; copy++) {
    const west = left - copy * WORLD;
    const view = [west, top, west + width / scale, top + height / scale];
    const inView = (shapes) => shapes.filter((shape) => shape.meets(view)).map((shape) => shape.path(level));
    pen.save();
    pen.scale(scale, scale);
    pen.translate(-west, -top);
    Object.assign(pen, { fillStyle: colors.land, strokeStyle: colors.border, lineWidth: 1 / scale });
    for (const path of inView(land)) pen.fill(path, "evenodd");
    for (const path of inView(borders)) pen.stroke(path);
    pen.fillStyle = colors.water;
    for (const path of inView(lakes)) pen.fill(path, "evenodd");
    pen.restore();
  }
}

function shapesOf({ features }) {
  return features.flatMap(({ geometry: { type, coordinates } }) => {
    const parts = type.startsWith("Multi") ? coordinates : [coordinates];
    return parts.map((part) => new Shape(type.endsWith("Polygon") ? part : [part]));
  });
}

// A polygon's rings, or one line.
class Shape {
  paths = new Map();

  constructor(lines) {
    this.lines = lines.map((line) => line.map(toWorld));
    this.box = this.lines[0].reduce(
      (box, [x, y]) => [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)],
      [Infinity, Infinity, -Infinity, -Infinity],
    );
  }

  meets([left, top, right, bottom]) {
    return this.box[0] < right && this.box[2] > left && this.box[1] < bottom && this.box[3] > top;
  }

  path(level) {
    if (!this.paths.has(level)) this.paths.set(level, thinnedPath(this.lines, TOLERANCE / 2 ** level));
    return this.paths.get(level);
  }
}

function thinnedPath(lines, tolerance) {
  const path = new Path2D();
  for (const line of lines) {
    let kept = line[0];
    path.moveTo(...kept);
    for (const point of line) {
      if (Math.abs(point[0] - kept[0]) + Math.abs(point[1] - kept[1]) < tolerance) continue;
      path.lineTo(...(kept = point));
    }
    path.lineTo(...line.at(-1));
  }
  return path;
}

// Web Mercator, as deck.gl has it.
export function toWorld([longitude, latitude]) {
  const angle = (Math.min(Math.max(latitude, -LATITUDE_LIMIT), LATITUDE_LIMIT) * Math.PI) / 180;
  return [WORLD * (0.5 + longitude / 360), WORLD * (0.5 - Math.asinh(Math.tan(angle)) / (2 * Math.PI))];
}
