// The ruled and numbered grid of an x/y plane.

const LEAST_SPACING = 70; // pixels

export function paintGrid(pen, viewport, colors) {
  const { width, height } = viewport;
  const [left, bottom] = viewport.unproject([0, height]);
  const [right, top] = viewport.unproject([width, 0]);
  const step = roundStep((LEAST_SPACING * (right - left)) / width);
  pen.font = `11px ${getComputedStyle(pen.canvas).fontFamily}`;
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

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}
