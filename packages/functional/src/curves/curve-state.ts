import type { State, StateReader } from "@foldwise/core";
import { basisState, readBasis } from "../bases/basis-state.js";
import { basisCurve, type Curve } from "./curve.js";

export function curveState({ basis, coefficients }: Curve): State {
  return { basis: basisState(basis), coefficients };
}

export function readCurve(state: StateReader): Curve {
  const basis = readBasis(state.object("basis"));
  return basisCurve(basis, state.vector("coefficients", basis.size));
}
