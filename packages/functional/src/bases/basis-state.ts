import { SettingError, type State, type StateReader } from "@foldwise/core";
import type { Basis } from "./basis.js";
import { bsplineBasis, cyclicBSplineBasis } from "./bspline.js";
import { fourierBasis } from "./fourier.js";

export function basisState(basis: Basis): State {
  const { kind, size, domain } = basis;
  if (kind === "fourier") return { kind, size, domain };
  const { degree, knots } = basis;
  return kind === "bspline" ? { kind, degree, knots } : { kind, degree, size, domain };
}

/** Reads what `basisState` wrote. */
export function readBasis(state: StateReader): Basis {
  const kind = state.text("kind");
  const degree = (): number => state.integer("degree", 0);
  const period = (): { size: number; domain: [number, number] } => {
    const [low, high] = state.vector("domain", 2);
    return { size: state.integer("size", 1), domain: [low, high] };
  };
  try {
    if (kind === "bspline") return bsplineBasis({ degree: degree(), knots: state.vector("knots") });
    if (kind === "cyclic-bspline") return cyclicBSplineBasis({ degree: degree(), ...period() });
    if (kind === "fourier") return fourierBasis(period());
  } catch (error) {
    if (error instanceof SettingError) state.fail("kind", `not a valid ${kind} basis: ${error.message}`);
    throw error;
  }
  return state.fail(
    "kind",
    `expected one of bspline, cyclic-bspline, fourier, found ${JSON.stringify(kind.slice(0, 60))}.`,
  );
}
