// Where the search begins: a constant fit, and each penalty as strong as the data on its term.
import { DataError } from "@foldwise/core";
import { cholesky } from "@foldwise/linalg/toolkit";
import { type Arrow, denseBlock, diagonalOf } from "../arrow/matrix.js";
import type { Problem } from "../estimation/criterion.js";
import { fitConstant } from "../estimation/deviance.js";
import { emptyDerivatives, evaluatePoints, total } from "../estimation/likelihood.js";
import type { Search } from "../estimation/optimise.js";
import { sumPenalties } from "../estimation/penalties.js";
import type { Placement } from "../terms/term.js";

/** A coefficient with less than this share of its information to itself repeats the earlier ones. */
const LEAST_PIVOT = 1e-12;
/** The same for one with less than this share of the largest information in its term. */
const LEAST_SHARE = 1e-22;

/** Names the first term that neither data nor penalties settle. Random effects have penalties of full rank. */
function requireIdentified({ fixed, fixedSize }: Placement, gram: Arrow, penalty: Float64Array): void {
  const diagonal = diagonalOf(gram).map((value, k) => value + penalty[k]);
  function isRegular(size: number): boolean {
    const leading = denseBlock(gram, 0, size);
    for (let k = 0; k < size; k++) leading.data[k * (size + 1)] = diagonal[k];
    const factor = cholesky(leading);
    return (
      factor !== null &&
      diagonal.subarray(0, size).every((value, k) => factor.data[k * (size + 1)] ** 2 > LEAST_PIVOT * value)
    );
  }
  const regular = isRegular(fixedSize);
  const culprit = fixed.find(({ start, size }) => {
    const own = diagonal.subarray(start, start + size);
    return Math.min(...own) <= LEAST_SHARE * Math.max(...own) || (!regular && !isRegular(start + size));
  });
  if (culprit)
    throw new DataError(
      `Term ${culprit.term.name}: the data cannot identify it. An unpenalised part of it is the same in all rows, or repeats the terms before it.`,
    );
}

export function startOf(
  problem: Problem,
  placement: Placement,
  freeParameters: number,
): Pick<Search, "place" | "coefficients"> {
  const { system, observations, family, penalties, estimated } = problem;
  const density = family.density(problem.familyParameters(new Float64Array(freeParameters)));
  const constant = fitConstant(family, density, observations).at;
  const derivatives = emptyDerivatives(observations.y.length);
  const link = observations.offset.map((offset) => offset + constant);
  evaluatePoints(density, observations, link, derivatives);
  const gram = system.gram(derivatives.weight.map(Math.abs));
  const information = diagonalOf(gram);
  const balanced = penalties.map(
    ({ start, values }) => total(information.subarray(start, start + values.length)) / total(values) || 1,
  );
  const present = balanced.map((strength, j) => (penalties[j].given === 0 ? 0 : strength));
  requireIdentified(placement, gram, sumPenalties(system.size, penalties, present));
  const place = new Float64Array(estimated.length + freeParameters);
  place.set(estimated.map((j) => Math.log(balanced[j])));
  // The intercept's first function is the constant 1/√size.
  const coefficients = new Float64Array(system.size).fill(
    constant * Math.sqrt(placement.fixed[0].size),
    0,
    1,
  );
  return { place, coefficients };
}
