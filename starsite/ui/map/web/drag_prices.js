// What the plan would cost with one switch somewhere else. It mirrors Move in planning/whatif/move.py, from
// the terms and rows of drag_prices.py.

import { metricOf } from "./lengths.js";

const [X, Y, SWITCH, COST, RATE, CIRCUITS, TIER, ROW] = [0, 1, 2, 3, 4, 5, 6, 7];
const LARGE = [[999.95e9, 1e12, "trillion"], [999.95e6, 1e9, "billion"], [1e8, 1e6, "million"]];

export class Move {
  constructor(terms, rows, moved) {
    Object.assign(this, { terms, rows, moved, metric: metricOf(terms.metric) });
    this.points = terms.switches.map(this.metric.point);
    // Each link's cheapest way without the moved switch, and that switch's number from 1.
    const count = rows.length / ROW;
    this.fallback = new Float64Array(count);
    this.fallbackNumber = new Uint32Array(count);
    for (let link = 0; link < count; link++) {
      const own = rows[link * ROW + SWITCH] === moved;
      this.fallback[link] = own ? Infinity : rows[link * ROW + COST];
      this.fallbackNumber[link] = rows[link * ROW + SWITCH] + 1;
      if (!own || terms.holdsLinks) continue;
      this.points.forEach((point, other) => {
        const cost = other === moved ? Infinity : this.linkCost(link, point);
        if (cost < this.fallback[link]) [this.fallback[link], this.fallbackNumber[link]] = [cost, other + 1];
      });
    }
  }

  // The total, and the number of each link's switch.
  at(position) {
    const { terms, rows, moved, points, fallback } = this;
    const point = this.metric.point(position);
    const add = terms.minimax ? Math.max : (sum, cost) => sum + cost;
    const trunkCost = (from, to) => terms.trunkRate * this.length(...from, ...to);
    const served = this.fallbackNumber.slice();
    let cost = terms.ownCosts;
    for (const [first, second] of terms.trunks) {
      if (first !== moved && second !== moved) cost += trunkCost(points[first], points[second]);
    }
    for (const ends of terms.trunks) if (ends.includes(moved)) cost = add(cost, trunkCost(points[ends[0] + ends[1] - moved], point));
    for (let link = 0; link < fallback.length; link++) {
      const offer = terms.holdsLinks && rows[link * ROW + SWITCH] !== moved ? Infinity : this.linkCost(link, point);
      if (offer < fallback[link]) served[link] = moved + 1;
      cost = add(cost, Math.min(offer, fallback[link]));
    }
    return { cost, served };
  }

  // As routed and billed.
  length(x1, y1, x2, y2) {
    const { billingStep, circuity } = this.terms;
    const straight = this.metric.between(x1, y1, x2, y2);
    return circuity * (billingStep ? Math.ceil((straight / billingStep) * (1 - 1e-11)) * billingStep : straight);
  }

  linkCost(link, point) {
    const { rows, terms } = this;
    const at = link * ROW;
    let length = this.length(rows[at + X], rows[at + Y], point[0], point[1]);
    if (terms.power !== 1) length = (length / terms.yardstick) ** terms.power;
    if (rows[at + TIER] < 0) return rows[at + RATE] && rows[at + RATE] * length;
    const { fixed, bands } = terms.tiers[rows[at + TIER]];
    const billed = length * terms.tariffUnits;
    const inBand = ([start, price], band) => price * Math.max(Math.min(billed, bands[band + 1]?.[0] ?? Infinity) - start, 0);
    return rows[at + CIRCUITS] * bands.reduce((sum, each, band) => sum + inBand(each, band), fixed);
  }
}

// The total, and how it differs from the plan's.
export function describeCost(cost, terms) {
  const { sign, unit } = terms.measure;
  const extra = cost - terms.cost;
  const share = terms.cost ? ` (${grouped(Math.abs((100 * extra) / terms.cost), Math.abs(extra) < terms.cost / 100 ? 2 : 1)}%)` : "";
  const difference = `${formatCost(Math.abs(extra), sign)} ${extra > 0 ? "more" : "less"}${share}`;
  return [`${formatCost(cost, sign)} ${unit}`, Math.abs(extra) <= 1e-9 * terms.cost ? "No extra cost" : difference, terms.caution].filter(Boolean);
}

// As Measure.format writes it.
function formatCost(cost, sign) {
  if (sign) return sign + grouped(cost, cost >= 100 ? 0 : 2);
  if (cost >= 1e15) return cost.toPrecision(4);
  const [, size, word] = LARGE.find(([least]) => cost >= least) ?? [];
  if (word) return `${(cost / size).toFixed(cost < 99.995 * size ? 2 : 1)} ${word}`;
  return cost >= 999.95 ? grouped(cost, 0) : String(Number(cost.toPrecision(4)));
}

function grouped(value, decimals) {
  return value.toLocaleString("en-US", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}
