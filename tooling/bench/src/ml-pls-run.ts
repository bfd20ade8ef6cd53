// ml-pls-run FILE.csv COMPONENTS FOLDS: as the scripts in peers/, but always scaled, since ml-pls centres only then.
import { readFileSync } from "node:fs";
import { PLS } from "ml-pls";

type Factors = Record<
  "W" | "P" | "B" | "Q",
  { get(row: number, column: number): number; getColumn(column: number): number[] }
>;
type Trained = Factors & Record<"meanX" | "stdDevX" | "meanY" | "stdDevY", number[]>;

const table = readFileSync(process.argv[2], "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split(",").map(Number));
const [components, folds] = process.argv.slice(3, 5).map(Number);
const dot = (a: number[], b: number[]): number => a.reduce((sum, value, k) => sum + value * b[k], 0);

const started = performance.now();
const squares: number[] = Array(components).fill(0);
for (let fold = 0; fold < folds; fold++) {
  const training = table.filter((_, row) => row % folds !== fold);
  const model = new PLS({ latentVectors: components, tolerance: 1e-9 }, {});
  model.train(
    training.map((row) => row.slice(1)),
    training.map((row) => [row[0]]),
  );
  // Its predict() serves one count only, so the path is read off its factors.
  const { W, P, B, Q, meanX, stdDevX, meanY, stdDevY } = model as unknown as Trained;
  for (const [measured, ...spectrum] of table.filter((_, row) => row % folds === fold)) {
    let rest = spectrum.map((value, k) => (value - meanX[k]) / stdDevX[k]);
    let predicted = meanY[0];
    for (let a = 0; a < components; a++) {
      const [score, loading] = [dot(rest, W.getColumn(a)), P.getColumn(a)];
      rest = rest.map((value, k) => value - score * loading[k]);
      predicted += stdDevY[0] * score * B.get(a, a) * Q.get(0, a);
      squares[a] += (predicted - measured) ** 2;
    }
  }
}
console.log(
  JSON.stringify({
    seconds: (performance.now() - started) / 1000,
    rmsecv: squares.map((sum) => [Math.sqrt(sum / table.length)]),
  }),
);
