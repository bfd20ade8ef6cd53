import { functionalAdditive, term } from "@foldwise/functional-additive";
import { expect, test } from "vitest";
import { caseData, dataOf, FAMILIES, fittedValues, largestGap, mgcv, SETTINGS } from "./cases.js";

/** The family's parameters, as Foldwise states them. */
function parametersOf(family, { scale, theta }) {
  if (family === "gaussian" || family === "gamma") return [scale];
  if (family === "tweedie") return [theta[0], scale];
  return family === "ordered" ? theta.slice(1).map((cut, k) => cut - theta[k]) : theta;
}

/** Those that head for 0 or ∞, where the criterion is level, by their place among the fit's penalties. */
const AT_A_BOUND = {
  scalars: [3],
  surfaces: [4],
  concurrent: [3],
  past: [2, 3],
  nonlinear: [3],
  crossed: [7],
  scalar: [1],
};

test("the fixture has all ten families", () => {
  expect(FAMILIES).toEqual(functionalAdditive.info.settings.family.choices);
});

test.each(Object.keys(mgcv.fits))("%s: criterion, fit, penalties and standard errors are mgcv's", (name) => {
  const expected = mgcv.fits[name];
  const data = caseData(name);
  const model = functionalAdditive(SETTINGS[name]).fit(data);
  const { fitted } = model;
  const { link, standardErrors } = fittedValues(model, data);
  expect(model.warnings).toEqual([]);
  expect(Math.abs(fitted.logMarginalLikelihood - expected.criterion)).toBeLessThan(1e-5);
  expect(largestGap(link.data, expected.link)).toBeLessThan(name === "given" ? 1e-7 : 1e-3);

  const penalties = fitted.terms.flatMap((term) => term.penalties);
  expect(penalties).toHaveLength(expected.penalties.length);
  for (const [j, penalty] of penalties.entries()) {
    if (AT_A_BOUND[name]?.includes(j)) expect(Math.abs(Math.log10(penalty))).toBeGreaterThan(5);
    else expect(Math.abs(penalty / expected.penalties[j] - 1)).toBeLessThan(0.02);
  }
  const parameters = parametersOf(SETTINGS[name].family ?? "gaussian", expected);
  expect(Object.values(fitted.familyParameters)).toEqual(parameters.map((value) => expect.closeTo(value, 3)));
  expect(largestGap(standardErrors.data, expected.standardErrors, { relative: true })).toBeLessThan(1e-3);
  const freedom = fitted.terms.map((term) => term.degreesOfFreedom);
  expect(largestGap(freedom, expected.freedom)).toBeLessThan(1e-3);
  expect(fitted.devianceExplained).toBeCloseTo(expected.devianceExplained, 5);
});

test("where the criterion may have two maxima, the search ends no lower than mgcv's", () => {
  const terms = [term.intercept({ responseBasisSize: 8 }), term.random("subject", { responseBasisSize: 4 })];
  const method = functionalAdditive({ family: "poisson", terms });
  const lower = Object.entries(mgcv.tilted).filter(
    ([name, criterion]) => method.fit(dataOf(name)).fitted.logMarginalLikelihood < criterion - 1e-4,
  );
  expect(lower).toEqual([]);
});
