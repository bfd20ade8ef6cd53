import { readFileSync } from "node:fs";
import { tecator } from "@fixtures";

export const peer = JSON.parse(readFileSync(new URL("./fixtures/dense-r-pls.json", import.meta.url), "utf8"));

export function unevenTecator(responses = ["fat"]) {
  const data = tecator(responses);
  const pick = (row) => peer.columns.map((k) => row[k]);
  return { ...data, x: data.x.map(pick), axis: pick(data.axis) };
}

export const sum = (values) => Array.from(values).reduce((total, value) => total + value, 0);
export const inner = (f, g, weights) => sum(Array.from(f, (value, k) => value * g[k] * (weights?.[k] ?? 1)));
export const trapezoid = (axis) =>
  Array.from(axis, (at, k) => Math.abs((axis[k + 1] ?? at) - (axis[k - 1] ?? at)) / 2);
export const identity = (size) =>
  Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => Number(i === j)));
export const unevenAxis = (random, size) => Array.from({ length: size }, (_, k) => k * k + random.uniform());

export function centred(rows) {
  const means = rows[0].map((_, k) => sum(rows.map((row) => row[k])) / rows.length);
  return rows.map((row) => row.map((value, k) => value - means[k]));
}

/** Z and y of one response, with S·v and s for S = ZᵀZ/n and s = Zᵀy/n. */
export function discretise({ x, y, axis }) {
  const roots = trapezoid(axis).map(Math.sqrt);
  const z = centred(x).map((row) => row.map((value, k) => value * roots[k]));
  const response = centred(y).flat();
  const across = (values) => roots.map((_, k) => sum(z.map((row, i) => row[k] * values[i])) / z.length);
  const scores = (v) => z.map((row) => inner(row, v));
  return { roots, z, response, scores, s: across(response), times: (v) => across(scores(v)) };
}

export const plus = (u, factor, v) => u.map((value, k) => value + factor * v[k]);

/** Slopes b of NIPALS with explicit deflation, for 1 to `count` components. */
export function nipals({ z, response }, count) {
  let [rest, slope] = [z, z[0].map(() => 0)];
  const earlier = [];
  const across = (values) => slope.map((_, k) => sum(rest.map((row, i) => row[k] * values[i])));
  return Array.from({ length: count }, () => {
    const w = across(response);
    const t = rest.map((row) => inner(row, w));
    const squares = inner(t, t);
    const p = across(t).map((value) => value / squares);
    const r = earlier.reduce((u, before) => plus(u, -inner(before.p, w), before.r), w);
    earlier.push({ p, r });
    rest = rest.map((row, i) => plus(row, -t[i], p));
    slope = plus(slope, inner(response, t) / squares, r);
    return slope;
  });
}

export function normError(actual, expected) {
  const gap = plus(Array.from(actual), -1, expected);
  return Math.sqrt(inner(gap, gap) / inner(expected, expected));
}

/** A fit's slope in the coordinates of Z. */
export const slopeInZ = (fitted, count, axis) => {
  const weights = trapezoid(axis);
  return Array.from(fitted.slope(count).evaluate(axis), (value, k) => value * Math.sqrt(weights[k]));
};

/** Rows whose sample covariance is exactly diag(variances). */
export function withVariances(variances) {
  return variances.flatMap((variance, d) =>
    [1, -1].map((sign) =>
      variances.map((_, k) => (k === d ? sign * Math.sqrt(variance * variances.length) : 0)),
    ),
  );
}
