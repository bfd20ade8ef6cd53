// How few directions hold the X residual E: ‖EᵀE‖² / trace(EᵀE)² for each count from 0, which is 1 for a single
// direction and 1/r for r equal ones. The Q limit needs it and folds do not, so it is computed at first use.
import { type Backend, gram, type Matrix, multiply, rowOf, selectRows } from "@foldwise/linalg";
import { addScaled, dot, range, selectColumns, trace as traceOf } from "@foldwise/linalg/toolkit";
import type { LatentSpace } from "../contracts/diagnostics.js";
import { createRandom } from "../random.js";

/**
 * The standardised training data: XᵀX, or the rows times √weight, perhaps padded with zeros. `population` is the
 * number of rows that these were drawn from, if they are not all.
 */
export type Evidence = { readonly xtx: Matrix } | { readonly rows: Matrix; readonly population?: number };
type Factors = Pick<LatentSpace, "rotations" | "loadings" | "scoreSquares">;

/** Enough to fix the Q limit to a few percent, and a bound on what a model holds until then. */
const MOST_ROWS = 256;

/** For `LatentSpace.concentration`. Lets go of the evidence once it has been used. */
export function lazyConcentration(
  evidence: Evidence,
  factors: Factors,
  backend: Backend,
): () => Float64Array {
  if ("xtx" in evidence) return once(fromGram.bind(null, evidence.xtx, factors));
  const { rows: all, population = all.rows } = evidence;
  const drawn = all.rows <= MOST_ROWS ? all : selectRows(all, drawnRows(all.rows));
  return once(fromRows.bind(null, drawn, population, factors, backend));
}

function once(source: Float64Array | (() => Float64Array)): () => Float64Array {
  // Overwriting the argument is what frees the evidence bound to it.
  return () => {
    if (typeof source === "function") source = source();
    return source;
  };
}

/** One row from each of equal runs, at a seeded place so that a periodic design cannot alias. */
export function drawnRows(rows: number): number[] {
  if (rows <= MOST_ROWS) return Array.from(range(0, rows));
  const random = createRandom(1);
  const start = (run: number): number => Math.floor((run * rows) / MOST_ROWS);
  return Array.from(
    { length: MOST_ROWS },
    (_, run) => start(run) + random.integer(start(run + 1) - start(run)),
  );
}

/** EᵀE = XᵀX − Σ tᵀt·ppᵀ, a row at a time. */
function fromGram(xtx: Matrix, { loadings, scoreSquares }: Factors): Float64Array {
  const variables = xtx.columns;
  const [traces, squares] = [0, 1].map(() => new Float64Array(loadings.rows + 1));
  const unit = traceOf(xtx) || 1;
  for (let k = 0; k < variables; k++) {
    const row = rowOf(xtx, k).map((value) => value / unit);
    for (let a = 0; a <= loadings.rows; a++) {
      traces[a] += row[k];
      squares[a] += dot(row, 0, row, 0, variables);
      if (a === loadings.rows) break;
      const factor = (scoreSquares[a] / unit) * loadings.data[a * variables + k];
      addScaled(row, 0, -factor, loadings.data, a * variables, variables);
    }
  }
  return squares.map((sum, a) => share(sum, traces[a] ** 2));
}

/** From EEᵀ of the last count, adding the components back one by one, so that nothing cancels. */
function fromRows(padded: Matrix, population: number, factors: Factors, backend: Backend): Float64Array {
  const { loadings, rotations } = factors;
  const [count, variables] = [padded.rows, loadings.columns];
  const rows = padded.columns === variables ? padded : selectColumns(padded, Array.from(range(0, variables)));
  const scores = multiply(rotations, rows, { transposeB: true, backend });
  const residuals = multiply(scores, loadings, { transposeA: true, backend });
  for (let i = 0; i < rows.data.length; i++) residuals.data[i] = rows.data[i] - residuals.data[i];
  const products = gram(residuals, { ofRows: true, backend });
  const concentration = new Float64Array(loadings.rows + 1);
  concentration[loadings.rows] = concentrationOf(products, population);
  for (let a = loadings.rows - 1; a >= 0; a--) {
    const [score, loading] = [rowOf(scores, a), rowOf(loadings, a)];
    // (E + tpᵀ)(E + tpᵀ)ᵀ = EEᵀ + tuᵀ + utᵀ, with u = Ep + ½‖p‖²t.
    const half = dot(loading, 0, loading, 0, variables) / 2;
    const u = score.map((t, i) => dot(residuals.data, i * variables, loading, 0, variables) + half * t);
    for (let i = 0; i < count; i++) {
      addScaled(products.data, i * count, score[i], u, 0, count);
      addScaled(products.data, i * count, u[i], score, 0, count);
      addScaled(residuals.data, i * variables, score[i], loading, 0, variables);
    }
    concentration[a] = concentrationOf(products, population);
  }
  return concentration;
}

/** A pair of rows is drawn less often than a single row, so terms that need two rows are scaled up. */
function concentrationOf(products: Matrix, population: number): number {
  const { rows, data } = products;
  const trace = traceOf(products);
  let [singles, all] = [0, 0];
  for (let i = 0; i < rows; i++) singles += (data[i * (rows + 1)] / trace) ** 2;
  for (let i = 0; i < data.length; i++) all += (data[i] / trace) ** 2;
  const pairs = (population - 1) / (rows - 1);
  return share(singles + pairs * (all - singles), singles + pairs * (1 - singles));
}

/** A residual of zero, or of rounding alone, counts as one direction. */
function share(part: number, whole: number): number {
  return part < whole ? part / whole : 1;
}
