// From a data set to the solver's problem.
import { DataError, type DataSet, type FitContext, type Matrix } from "@foldwise/core";
import { responseCurves, subset, trainingRows } from "@foldwise/core/toolkit";
import { rowOf, selectRows } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import { type Columns, keysOf, regressorsOf, type Standardiser } from "./columns.js";
import { labelEqual, membersOf } from "./connected.js";
import type { Graph } from "./graph.js";
import type { NetworkProblem } from "./problem.js";
import { type ResponseBasis, scoreResponses } from "./response-scores.js";
import type { NetworkLassoSettings } from "./settings.js";

/** Of (nodes + edges)·regressors·scores. The solver holds some 25 vectors of this length. */
const MOST_UNKNOWNS = 4e6;

/** What a fit keeps of its training rows, those of positive weight. */
export interface Network extends ResponseBasis, Standardiser {
  /** One row a node, as `keysOf` gives them. */
  readonly keys: Matrix;
  readonly nodeOfRow: Int32Array;
  readonly samples: readonly string[];
  /** N × p, standardised. */
  readonly design: Matrix;
}

export interface Training {
  readonly network: Network;
  /** Whether the problem on this graph is within the limit of size. */
  holds(graph: Graph): boolean;
  problemOn(graph: Graph): NetworkProblem;
}

export function prepareTraining(
  settings: NetworkLassoSettings,
  columns: Columns,
  given: DataSet,
  context: FitContext,
): Training {
  const data = subset(given, trainingRows(given));
  const { rows } = data.x;
  const { scores, ...basis } = scoreResponses(data, responseCurves(context, data.y.columns), {
    share: settings.varianceShare,
    centre: settings.center.includes("y"),
    backend: context.backend,
  });
  const standardiser = standardiserOf(settings, columns, data);
  const design = regressorsOf(columns, data.x, standardiser);
  const keys = keysOf(columns, data.x);
  // Rows at one place, or with one node's name, are one node. Within a factor each row is its own.
  const nodeOfRow =
    settings.within === undefined
      ? labelEqual(Array.from({ length: rows }, (_, row) => rowOf(keys, row).join()))
      : range(0, rows);
  const members = membersOf(nodeOfRow);
  const samples = data.samples ?? Array.from(data.sourceRows ?? [], (row) => String(row + 1));
  const firstRows = members.map(([first]) => first);

  const meanWeight = (data.weights?.reduce((sum, weight) => sum + weight, 0) ?? rows) / rows;
  const weights = new Float64Array(rows).map((_, row) => (data.weights?.[row] ?? 1) / meanWeight);
  const masses = Float64Array.from(members, (own) => own.reduce((sum, row) => sum + weights[row], 0));
  const rooted = (matrix: Matrix): Matrix => ({
    ...matrix,
    data: matrix.data.map((value, at) => value * Math.sqrt(weights[Math.floor(at / matrix.columns)])),
  });
  function compare(a: number, b: number): number {
    for (const matrix of [data.x, data.y]) {
      const [first, second] = [rowOf(matrix, firstRows[a]), rowOf(matrix, firstRows[b])];
      const k = first.findIndex((value, at) => Math.abs(value - second[at]) > 0);
      if (k >= 0) return first[k] - second[k];
    }
    return 0;
  }
  const holds = ({ length }: readonly unknown[]): boolean =>
    (masses.length + length) * design.columns * scores.columns <= MOST_UNKNOWNS;
  return {
    holds: (graph) => holds(graph.edges(compare)),
    network: { ...basis, ...standardiser, keys: selectRows(keys, firstRows), nodeOfRow, samples, design },
    problemOn(graph) {
      const edges = graph.edges(compare);
      if (!holds(edges))
        throw new DataError(
          `${masses.length} nodes and ${edges.length} edges, with ${design.columns} regressors and ${scores.columns} ` +
            `scores each, are more than ${MOST_UNKNOWNS} unknowns. Lower varianceShare, or use a sparser graph.`,
        );
      return { design: rooted(design), scores: rooted(scores), nodeOfRow, masses, edges };
    },
  };
}

function standardiserOf(
  { center, scale }: NetworkLassoSettings,
  columns: Columns,
  data: DataSet,
): Standardiser {
  const x = regressorsOf(columns, data.x);
  const spread = spreadOfRows(x, range(0, x.rows), data.weights);
  const { offset, divisor, deviation } = columnMoments(spread, {
    center: center.includes("x"),
    scale: scale === "x",
  });
  const isIntercept = (d: number): boolean => columns.indices[d] < 0;
  return {
    offsets: offset.map((value, d) => (isIntercept(d) ? 0 : value)),
    factors: divisor.map((value, d) =>
      deviation[d] === 0 && offset[d] !== 0 && !isIntercept(d) ? 0 : 1 / value,
    ),
  };
}
