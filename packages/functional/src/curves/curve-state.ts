import type { State, StateReader } from "@foldwise/core";
import { basisState, readBasis } from "../bases/basis-state.js";
import { basisCurve, type Curve } from "./curve.js";
import { basisSurface, type Surface } from "./surface.js";

export function curveState({ basis, coefficients }: Curve): State {
  return { basis: basisState(basis), coefficients };
}

export function readCurve(state: StateReader): Curve {
  const basis = readBasis(state.object("basis"));
  return basisCurve(basis, state.vector("coefficients", basis.size));
}

export function surfaceState({ bases: [s, t], coefficients }: Surface): State {
  return { s: basisState(s), t: basisState(t), coefficients };
}

export function readSurface(state: StateReader): Surface {
  const [s, t] = [readBasis(state.object("s")), readBasis(state.object("t"))];
  return basisSurface(s, t, state.matrix("coefficients", s.size, t.size));
}
