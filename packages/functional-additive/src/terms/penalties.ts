import type { Penalty } from "../estimation/penalties.js";
import { type TermSpec, termName } from "./spec.js";
import { directionsOf, type FixedTerm, type Placed, type Placement, type RandomTerm } from "./term.js";

export interface TermPenalty extends Penalty {
  readonly term: string;
}

/** I ⊗ … ⊗ P ⊗ … ⊗ I for each direction that has a penalty; the response's comes last. */
function tensorPenalties(
  { term, start, size }: Placed<FixedTerm | RandomTerm>,
  own: readonly Float64Array[],
  spec: TermSpec,
): TermPenalty[] {
  const directions = [...own, term.axis.roughness];
  let stride = directions.reduce((count, { length }) => count * length, 1);
  const skipped = stride - size;
  return directions.flatMap((roughness, d) => {
    stride /= roughness.length;
    const values = new Float64Array(size).map(
      (_, k) => roughness[Math.floor((skipped + k) / stride) % roughness.length],
    );
    const given = d < own.length ? spec.penalty : spec.responsePenalty;
    return values.some((value) => value > 0) ? [{ term: term.name, start, values, given }] : [];
  });
}

export function penaltiesOf({ fixed, random }: Placement, specs: readonly TermSpec[]): TermPenalty[] {
  const byName = new Map(specs.map((spec) => [termName(spec), spec]));
  const of = (placed: Placed<FixedTerm | RandomTerm>, own: readonly Float64Array[]): TermPenalty[] =>
    tensorPenalties(placed, own, byName.get(placed.term.name) as TermSpec);
  return [
    ...fixed.flatMap((placed) => of(placed, placed.term.margins.flatMap(directionsOf))),
    ...random.flatMap((placed) => of(placed, [new Float64Array(placed.term.levels.length).fill(1)])),
  ];
}
