// Small simulated data in every form that a method takes.
import { createRandom, type DataInput, type SampledCurve } from "@foldwise/core";

const [ROWS, POINTS] = [36, 16];
const random = createRandom(1);
const rounded = (value: number): number => Number(value.toFixed(3));
const each = <T>(entry: (row: number) => T): T[] => Array.from({ length: ROWS }, (_, row) => entry(row));
const axis = Array.from({ length: POINTS }, (_, k) => 2 * (k + 1));
const curve = (at: (t: number, row: number) => number, noise: number): number[][] =>
  each((row) => axis.map((t) => rounded(at(t / 32, row) + noise * random.normal())));

const [a, b, c] = [0, 1, 2].map(() => each(() => rounded(random.normal())));
const sex = each((row) => (row % 4 < 2 ? "f" : "m"));
const subjects = each((row) => `s${row >> 1}`);
const hip = curve((t, i) => 5 + 2 * t + a[i] * Math.sin(3 * t) + b[i] * Math.cos(6 * t), 0.1);
const knee = curve((t, i) => 3 + c[i] * t + b[i] * Math.sin(9 * t), 0.1);
const y = each((i) => rounded(2 * a[i] - b[i] + 0.2 * random.normal()));
const classes = y.map((value) => (value + random.normal() > 0 ? "high" : "low"));
const gappy = hip.map((row, i) => row.map((value, k) => ((i + 3 * k) % 17 === 0 ? Number.NaN : value)));
const sparse = hip.map((row): SampledCurve => {
  const read = Array.from(random.permutation(POINTS).slice(0, 5).sort());
  return { axis: read.map((k) => axis[k]), values: read.map((k) => row[k]) };
});
const bySubject = each((i) => a[i & ~1]);
const response = curve((t, i) => 3 + bySubject[i] * Math.sin(3 * t) + (sex[i] === "m" ? t : 0), 0.3);
const onCovariates = (values: number[][]): DataInput => ({
  x: { age: bySubject, sex },
  y: { x: values, axis },
  groups: subjects,
});
const mapped = (change: (value: number) => number): DataInput =>
  onCovariates(response.map((row) => row.map(change)));
const curves = { hip: { x: hip, axis }, knee: { x: knee, axis } };

export const DATA = {
  spectra: { x: hip, axis, y },
  responses: { x: hip, axis, y: each((i) => [y[i], b[i]]), responses: ["fat", "water"] },
  classes: { x: hip, axis, y: classes },
  scalars: { x: each((i) => [a[i], b[i], c[i]]), variableNames: ["a", "b", "c"], y },
  gaps: { x: gappy, axis, y },
  sparse: { x: sparse, y },
  curves: { x: curves, y },
  mixed: { x: { ...curves, age: c, sex }, y },
  curveClasses: { x: curves, y: classes },
  running: { x: { ...curves, prior: c.map((value) => rounded(1 / (1 + Math.exp(-value)))) }, y: classes },
  curveOnCurve: { x: hip, axis, y: curves.knee },
  covariates: onCovariates(response),
  twoResponses: { ...onCovariates(response), y: { first: { x: response, axis }, second: curves.knee } },
  network: { x: { age: a, place: b }, y: curves.hip },
  everything: { x: { ...curves, age: a, dose: c, sex, id: subjects }, y: { x: response, axis } },
  positive: mapped((value) => rounded(Math.exp(value / 3))),
  shares: mapped((value) => rounded(1 / (1 + Math.exp(3 - value)))),
  counts: mapped((value) => Math.max(0, Math.round(value - 2 + random.normal()))),
  binary: mapped((value) => Number(value + random.normal() > 3)),
} satisfies Record<string, DataInput>;
