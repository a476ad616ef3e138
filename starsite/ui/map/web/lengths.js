// Straight lengths in the plan's units, as starsite/model/metrics measures them.

const RADIANS = Math.PI / 180;
const [EQUATOR, FLATTENING] = [6378137, 1 / 298.257223563]; // WGS84
const MOST_STEPS = 30;
// The V&H grid, with the constants of geo/vh.py.
const GRID_RADIUS = 12481.103;
const GRID_ANCHORS = [unitVector([-82.65424165, 37.54171418]), unitVector([-112.0609298, 40.88114966])];
const SPHERE_LATITUDE = [0.99435487, 0.00336523, -0.00065596, 0.00005606, -0.00000188]; // of the odd powers

// `point` turns a position into the coordinates that `between` takes.
export function metricOf({ name, meters, scale, norm }) {
  if (name === "geodesic") return { point: (position) => position, between: (...ends) => geodesic(...ends) / meters };
  if (name === "vh") {
    const between = (v1, h1, v2, h2) => {
      const steps = Math.hypot(v1 - v2, h1 - h2);
      return steps < 1e-6 ? 0 : steps * scale;
    };
    return { point: toGrid, between };
  }
  const between = (x1, y1, x2, y2) => {
    const [across, up] = [Math.abs(x1 - x2), Math.abs(y1 - y2)];
    const longer = Math.max(across, up);
    return longer && longer * (1 + (Math.min(across, up) / longer) ** norm) ** (1 / norm);
  };
  return { point: (position) => position, between };
}

// Metres, by Vincenty's (1975) inverse formula. Between antipodes it does not converge, and is within 0.5%.
function geodesic(longitude1, latitude1, longitude2, latitude2) {
  const f = FLATTENING;
  const reduced1 = Math.atan((1 - f) * Math.tan(latitude1 * RADIANS));
  const reduced2 = Math.atan((1 - f) * Math.tan(latitude2 * RADIANS));
  const [sin1, cos1, sin2, cos2] = [Math.sin(reduced1), Math.cos(reduced1), Math.sin(reduced2), Math.cos(reduced2)];
  const apart = (longitude2 - longitude1) * RADIANS;
  let turn = apart;
  let sinArc, cosArc, arc, cosAzimuth2, cosMiddle;
  for (let step = 0, last = Infinity; step < MOST_STEPS && Math.abs(turn - last) > 1e-11; step++) {
    const east = cos2 * Math.sin(turn);
    const north = cos1 * sin2 - sin1 * cos2 * Math.cos(turn);
    sinArc = Math.sqrt(east * east + north * north);
    if (sinArc === 0) return 0;
    cosArc = sin1 * sin2 + cos1 * cos2 * Math.cos(turn);
    arc = Math.atan2(sinArc, cosArc);
    const sinAzimuth = (cos1 * east) / sinArc;
    cosAzimuth2 = 1 - sinAzimuth ** 2;
    cosMiddle = cosAzimuth2 && cosArc - (2 * sin1 * sin2) / cosAzimuth2;
    const c = (f / 16) * cosAzimuth2 * (4 + f * (4 - 3 * cosAzimuth2));
    last = turn;
    turn = apart + (1 - c) * f * sinAzimuth * (arc + c * sinArc * (cosMiddle + c * cosArc * (2 * cosMiddle ** 2 - 1)));
  }
  const u = cosAzimuth2 * (1 / (1 - f) ** 2 - 1);
  const a = 1 + (u / 16384) * (4096 + u * (-768 + u * (320 - 175 * u)));
  const b = (u / 1024) * (256 + u * (-128 + u * (74 - 47 * u)));
  const third = (b / 6) * cosMiddle * (4 * sinArc ** 2 - 3) * (4 * cosMiddle ** 2 - 3);
  return EQUATOR * (1 - f) * a * (arc - b * sinArc * (cosMiddle + (b / 4) * (cosArc * (2 * cosMiddle ** 2 - 1) - third)));
}

// V and H: a two-point equidistant projection, turned and shifted.
function toGrid([longitude, latitude]) {
  const onSphere = SPHERE_LATITUDE.reduce((sum, factor, term) => sum + factor * (latitude * RADIANS) ** (2 * term + 1), 0);
  const place = unitVector([longitude, onSphere / RADIANS]);
  const [east, west] = GRID_ANCHORS;
  const [base, fromEast, fromWest] = [angle(east, west), angle(east, place), angle(west, place)];
  const x = (fromEast ** 2 - fromWest ** 2) / (2 * base);
  const y = Math.sign(dot(cross(east, west), place)) * Math.sqrt(Math.max(fromEast ** 2 - (x + base / 2) ** 2, 0));
  return [
    6941.83497 + GRID_RADIUS * (0.2317903985 * x + 0.9727657535 * y),
    4678.93791 + GRID_RADIUS * (0.9727657535 * x - 0.2317903985 * y),
  ];
}

export function unitVector([longitude, latitude]) {
  const [turn, tilt] = [longitude * RADIANS, latitude * RADIANS];
  return [Math.cos(tilt) * Math.cos(turn), Math.cos(tilt) * Math.sin(turn), Math.sin(tilt)];
}

export function angle(first, second) {
  return Math.atan2(Math.hypot(...cross(first, second)), dot(first, second));
}

function dot([x1, y1, z1], [x2, y2, z2]) {
  return x1 * x2 + y1 * y2 + z1 * z2;
}

function cross([x1, y1, z1], [x2, y2, z2]) {
  return [y1 * z2 - z1 * y2, z1 * x2 - x1 * z2, x1 * y2 - y1 * x2];
}
