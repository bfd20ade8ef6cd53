// The field `space` of a model file, which docs/model-file.md describes.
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
  return {
    kind,
    centred,
    samples,
    weight,
    totalSquares,
    scoreSquares,
    concentration: space.concentration(),
    offset,
    ...(scale.some((value) => value !== 1) && { scale }),
    loadings,
    ...(kind === "own" && { rotations: space.rotations }),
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
  const loadings = saved.matrix("loadings", count, variables);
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
    offset: saved.vector("offset", variables),
    scale: saved.has("scale")
      ? sized("scale", saved.vector("scale", variables), "non-negative")
      : new Float64Array(variables).fill(1),
    loadings,
    rotations: kind === "own" ? saved.matrix("rotations", count, variables) : loadings,
  });
}
