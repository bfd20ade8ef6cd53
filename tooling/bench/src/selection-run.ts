// selection-run METHOD PREDICTORS [FOLDS]: one self-tuned fit in a fresh process, or with FOLDS one cross-validation.
// Prints its time, peak memory and findings as JSON.
import { createRandom, type DataInput, type Matrix, saveModel } from "@foldwise/core";
import { fillNormal } from "@foldwise/core/statistics";
import { fasten, flame } from "@foldwise/functional-sparse";
import { multiply, rowOf, toMatrix, zeros } from "@foldwise/linalg";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import { crossValidate, kFold } from "@foldwise/validate";

const [ROWS, POINTS, TRUE_PREDICTORS] = [300, 30, 5];
const [name, count, folds] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4] ?? 0)];
const random = createRandom(1);
const axis = evenlySpaced(0, 1, POINTS);
const waves = toMatrix(
  Array.from({ length: 6 }, (_, k) => Array.from(axis, (t) => Math.cos(Math.PI * k * t) / (1 + k))),
);

function normals(rows: number, columns: number): Matrix {
  const matrix = zeros(rows, columns);
  fillNormal(random, matrix.data);
  return matrix;
}

const curves = (rows: number): Matrix => multiply(normals(rows, waves.rows), waves);

/** The first predictors shape the response: a scalar by its value, and a curve by its first point. */
function simulate(width: number): DataInput & { x: Matrix } {
  const x = width === 1 ? normals(ROWS, count) : zeros(ROWS, count * width);
  for (let i = 0; width > 1 && i < ROWS; i++) rowOf(x, i).set(curves(count).data);
  const causes = Array.from({ length: ROWS }, (_, i) =>
    Array.from({ length: TRUE_PREDICTORS }, (_, j) => rowOf(x, i)[j * width]),
  );
  const y = multiply(causes, curves(TRUE_PREDICTORS));
  for (let at = 0; at < y.data.length; at++) y.data[at] += 0.5 * random.normal();
  const parts = Array.from({ length: count }, (_, j) => ({
    kind: "curve" as const,
    name: `x${j + 1}`,
    axis,
    start: j * width,
    size: width,
  }));
  return { x, y: { x: y, axis }, parts: width > 1 ? parts : null };
}

const data = simulate(name === "fasten" ? POINTS : 1);
const method = name === "fasten" ? fasten() : flame();
const started = performance.now();
const costs = (): Record<string, number> => ({
  seconds: (performance.now() - started) / 1000,
  dataBytes: data.x.data.byteLength,
  peakBytes: 1024 * process.resourceUsage().maxRSS,
});

if (folds > 0) {
  await crossValidate(method, data, { folds: kFold({ folds }) });
  console.log(JSON.stringify(costs()));
} else {
  const model = method.fit(data);
  const names = model.fitted.selected();
  const hits = names.filter((predictor) => Number(predictor.slice(1)) <= TRUE_PREDICTORS).length;
  const kept = `${hits} of ${TRUE_PREDICTORS}, and ${names.length - hits} more`;
  console.log(JSON.stringify({ ...costs(), fileBytes: saveModel(model).length, kept }));
}
