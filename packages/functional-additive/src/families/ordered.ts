// P(y ≤ category c) = logistic(cut point c − η). The first cut point is −1, since the intercept absorbs any shift.
import { type Family, positive, write } from "./family.js";
import { logistic, softplus } from "./links.js";

const FIRST_CUT = -1;

/** The cut points from the steps between them, with an infinite one at each end. */
function cutPoints(steps: readonly number[]): number[] {
  const cuts = [Number.NEGATIVE_INFINITY, FIRST_CUT];
  for (const step of steps) cuts.push(cuts[cuts.length - 1] + step);
  return [...cuts, Number.POSITIVE_INFINITY];
}

/** The chance of category c, counted from 0, as a function of η. */
export function categoryChance(steps: readonly number[]): (category: number, link: number) => number {
  const cuts = cutPoints(steps);
  return (c, link) => logistic(cuts[c + 1] - link) - logistic(cuts[c] - link);
}

/** `categories` are the values of the response, rising. */
export function ordered(categories: readonly number[]): Family {
  const index = new Map(categories.map((value, c) => [value, c]));
  const inner = categories.slice(1, -1);
  return {
    linkName: "cumulative logit",
    link: () => 0,
    support: `the categories ${categories.join(", ")}`,
    allows: (y) => index.has(y),
    parameters: inner.map((value) => positive(`width of category ${value}`, 12)),
    natural: (free) => Array.from(free, (value) => (4 / categories.length) * Math.exp(value)),
    density(steps) {
      const cuts = cutPoints(steps);
      const chance = categoryChance(steps);
      const constants = categories.map((_, c) => Math.log(-Math.expm1(cuts[c] - cuts[c + 1])));
      return {
        constant: (y) => constants[index.get(y) as number],
        at(y, link, _trials, out) {
          const c = index.get(y) as number;
          const a = logistic(cuts[c] - link);
          const b = logistic(link - cuts[c + 1]);
          const lower = a * (1 - a);
          const upper = b * (1 - b);
          const value = -softplus(cuts[c] - link) - softplus(link - cuts[c + 1]);
          write(out, value, a - b, lower + upper, upper * (1 - 2 * b) - lower * (1 - 2 * a));
        },
        mean: (link) => categories.reduce((sum, value, c) => sum + value * chance(c, link), 0),
      };
    },
  };
}
