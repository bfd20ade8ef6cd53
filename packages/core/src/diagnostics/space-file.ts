// The field `space` of a model file, which docs/model-file.md describes.
import { type Matrix, zeros } from "@foldwise/linalg";
import { asRow, selectColumns } from "@foldwise/linalg/toolkit";
import type { ModelSpace } from "../contracts/diagnostics.js";
import type { Fitted } from "../contracts/estimator.js";
import type { State, StateReader } from "../contracts/state.js";
import { withShares } from "./model-space.js";

const SAVED_EARLIER =
  "It was saved by an earlier release, which kept no components to compare spectra with. Fit it again to add them.";

/** Nothing for a fit that saves its own space. */
export function saveSpace(space: ModelSpace, fitted: Fitted): State | undefined {
  if (fitted.latentSpace) return undefined;
  if (space.kind === "none") return space.reason === SAVED_EARLIER ? undefined : { ...space };
  const { kind, centred, samples, weight, totalSquares, scoreSquares, offset, scale, loadings } = space;
  const columns = Array.from(scale.keys()).filter((k) => scale[k] > 0);
  const [ownOffset, ownScale] = [offset, scale].map((vector) => selectColumns(asRow(vector), columns).data);
  return {
    kind,
    centred,
    samples,
    weight,
    totalSquares,
    scoreSquares,
    concentration: space.concentration(),
    ...(columns.length < scale.length && { columns }),
    offset: ownOffset,
    ...(ownScale.some((value) => value !== 1) && { scale: ownScale }),
    loadings: selectColumns(loadings, columns),
    ...(kind === "own" && { rotations: selectColumns(space.rotations, columns) }),
  };
}

/** `variables` counts those after the steps. */
export function readSpace(file: StateReader, fitted: Fitted, variables: number): ModelSpace {
  if (!file.has("space"))
    return fitted.latentSpace
      ? withShares("own", fitted.latentSpace())
      : { kind: "none", reason: SAVED_EARLIER };
  const saved: StateReader = file.object("space");
  const kind = saved.text("kind");
  if (kind === "none") return { kind, reason: saved.text("reason") };
  if (kind !== "own" && kind !== "principal")
    saved.fail("kind", `expected "own", "principal" or "none", found ${JSON.stringify(kind)}.`);

  function sized<T extends number | Float64Array>(
    field: string,
    value: T,
    sign: "positive" | "non-negative",
  ): T {
    const values = typeof value === "number" ? [value] : Array.from(value as Float64Array);
    const bad = values.find((size) => (sign === "positive" ? size <= 0 : size < 0));
    return bad === undefined ? value : saved.fail(field, `must be ${sign}; found ${bad}.`);
  }
  const scoreSquares = sized("scoreSquares", saved.vector("scoreSquares"), "positive");
  const count = scoreSquares.length;
  const concentration = sized("concentration", saved.vector("concentration", count + 1), "non-negative");
  const columns = readColumns(saved, variables);
  const { length } = columns;
  const spread = (matrix: Matrix): Matrix => spreadColumns(matrix, columns, variables);
  const scale = saved.has("scale")
    ? sized("scale", saved.vector("scale", length), "positive")
    : columns.map(() => 1);
  const loadings = spread(saved.matrix("loadings", count, length));
  return withShares(kind, {
    centred: saved.boolean("centred"),
    samples: saved.integer("samples", 1),
    weight: sized("weight", saved.number("weight"), "positive"),
    totalSquares: sized(
      "totalSquares",
      saved.number("totalSquares"),
      count > 0 ? "positive" : "non-negative",
    ),
    scoreSquares,
    concentration: () => concentration,
    offset: spread(asRow(saved.vector("offset", length))).data,
    scale: spread(asRow(scale)).data,
    loadings,
    rotations: kind === "own" ? spread(saved.matrix("rotations", count, length)) : loadings,
  });
}

function readColumns(saved: StateReader, variables: number): Float64Array {
  if (!saved.has("columns")) return new Float64Array(variables).map((_, k) => k);
  const columns = saved.vector("columns");
  if (!columns.every((k, i) => Number.isInteger(k) && k > (columns[i - 1] ?? -1) && k < variables))
    saved.fail("columns", `expected ascending whole numbers from 0 to ${variables - 1}.`);
  return columns;
}

/** The matrix's columns at the listed places among `variables`, with zeros between. */
function spreadColumns({ rows, data }: Matrix, columns: Float64Array, variables: number): Matrix {
  const whole = zeros(rows, variables);
  for (let row = 0, from = 0; row < rows; row++)
    for (const k of columns) whole.data[row * variables + k] = data[from++];
  return whole;
}
