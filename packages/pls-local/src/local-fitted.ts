// Each new spectrum gets a weighted PLS model of its own neighbours.
import type { Backend, DataSet, FitContext, Fitted, Matrix } from "@foldwise/core";
import { checkWithin, columnsOf } from "@foldwise/core/toolkit";
import { rowOf, rowRange, selectRows, zeros } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import { fromRows, ikpls } from "@foldwise/pls/toolkit";
import { CENTRED, type Library, leading, placesOf, type Shape, saveLibrary, scoresOf } from "./library.js";
import { nearest } from "./neighbours.js";

export interface Locality extends Shape {
  readonly neighbours: number;
  /** Model a is the mean of the counts from a − run + 1 to a. */
  readonly run: number;
}

/** Spectra whose distances are found in one product. */
const PANEL_ROWS = 32;
/** A squared distance below this share of the squared lengths is rounding. */
const SAME_BELOW = 1e-13;

export function localFitted(
  library: Library,
  locality: Locality,
  { backend, maxComponents }: FitContext,
): Fitted {
  const { scores: dimensions, compress, neighbours, run } = locality;
  const responses = library.y.columns;
  const known = compress ? library.rows : scoresOf(library, library.rows, backend);
  const places = placesOf(library, known, dimensions);
  const inputs = compress ? leading(known, compress) : library.rows;
  const lengths = squaredLengths(places);

  function predictInto(x: Matrix, path: Matrix): Matrix {
    const scores = scoresOf(library, x, backend);
    const [queries, own] = [placesOf(library, scores, dimensions), compress ? leading(scores, compress) : x];
    const ownLengths = squaredLengths(queries);
    const [store, scratch] = [
      zeros(Math.min(PANEL_ROWS, x.rows), places.rows),
      new Float64Array(places.rows),
    ];
    for (let start = 0; start < x.rows; start += PANEL_ROWS) {
      const panel = rowRange(queries, start, Math.min(start + PANEL_ROWS, x.rows));
      const products = rowRange(store, 0, panel.rows);
      backend.gemm(panel, places, products, { transposeB: true });
      for (let i = 0; i < panel.rows; i++) {
        const found = nearest(
          toSquares(rowOf(products, i), lengths, ownLengths[start + i]),
          neighbours,
          scratch,
        );
        const local = {
          x: selectRows(inputs, found.rows),
          y: selectRows(library.y, found.rows),
          weights: new Float64Array(found.rows.map((row, j) => found.weights[j] * library.weights[row])),
        };
        const byCount = predictCounts(local, rowOf(own, start + i), path.columns / responses, backend);
        averageRuns(byCount, run, rowOf(path, start + i));
      }
    }
    return path;
  }

  return {
    predictPath: (x, path) => void predictInto(x, path),
    predict(x, components) {
      checkWithin("components", components, 1, maxComponents);
      const path = predictInto(x, zeros(x.rows, components * responses));
      return columnsOf(path, { start: path.columns - responses, size: responses });
    },
    describe: ({ components }) => ({
      facts: [
        { label: "Neighbours", value: `${Math.min(neighbours, places.rows)} of ${places.rows}` },
        { label: "Scores that measure distance", value: places.columns },
        { label: "Counts averaged", value: `${Math.max(1, components - run + 1)} to ${components}` },
      ],
    }),
    save: () => saveLibrary(library),
  };
}

function squaredLengths({ rows, columns, data }: Matrix): Float64Array {
  return new Float64Array(rows).map((_, i) => dot(data, i * columns, data, i * columns, columns));
}

/** From inner products, in place. */
function toSquares(products: Float64Array, lengths: Float64Array, own: number): Float64Array {
  for (let j = 0; j < products.length; j++) {
    const square = own + lengths[j] - 2 * products[j];
    products[j] = square > SAME_BELOW * own ? square : 0;
  }
  return products;
}

/** A × M. Counts that the neighbours do not support repeat the last. */
function predictCounts(
  local: Pick<DataSet, "x" | "y" | "weights">,
  spectrum: Float64Array,
  count: number,
  backend: Backend,
): Matrix {
  const problem = fromRows(local as DataSet, CENTRED, backend);
  const most = Math.min(count, problem.samples - 1, spectrum.length);
  const { rotations, yLoadings, reached } = ikpls(problem, most, backend);
  const centred = spectrum.map((value, k) => value - problem.x.offset[k]);
  const path = zeros(count, local.y.columns);
  for (let a = 0; a < count; a++) {
    rowOf(path, a).set(a > 0 ? rowOf(path, a - 1) : problem.y.mean);
    if (a >= reached) continue;
    const score = dot(centred, 0, rotations.data, a * centred.length, centred.length);
    addScaled(path.data, a * path.columns, score, yLoadings.data, a * path.columns, path.columns);
  }
  return path;
}

function averageRuns({ rows, columns, data }: Matrix, run: number, out: Float64Array): void {
  out.fill(0);
  for (let a = 0; a < rows; a++) {
    const length = Math.min(run, a + 1);
    for (let b = a - length + 1; b <= a; b++)
      addScaled(out, a * columns, 1 / length, data, b * columns, columns);
  }
}
