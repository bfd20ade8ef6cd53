import type { Backend, Matrix } from "@foldwise/core";
import { normalQuantile } from "@foldwise/core/statistics";
import { basisCurve } from "@foldwise/functional";
import { gram, multiply, rowOf } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { termValues } from "../effects/design.js";
import { type EffectTable, effectsFitted } from "../effects/fitted.js";
import { responseIndex } from "../effects/responses.js";
import { ofFinalFit } from "../posterior/final.js";
import { describeHierarchical } from "./describe.js";
import { type Findings, findingsState } from "./findings.js";
import type { HierarchicalFosrSettings } from "./settings.js";
import type { HierarchicalFosrFitted } from "./types.js";

export function hierarchicalFitted(
  table: EffectTable,
  findings: Findings | null,
  settings: HierarchicalFosrSettings,
  backend: Backend,
): HierarchicalFosrFitted {
  const { terms, responses, curves } = table;
  const base = effectsFitted(table, settings, backend);
  const fitted: HierarchicalFosrFitted = {
    ...base,
    converged: base.converged && findings?.settled !== false,
    bounds: findings?.bounds.slice() ?? new Float64Array(0),
    subjects(response) {
      const m = responseIndex(responses, response);
      const { labels, subjects } = ofFinalFit(findings);
      const { basis } = curves[m][0];
      const start = curves.slice(0, m).reduce((sum, own) => sum + own[0].basis.size, 0);
      return Object.fromEntries(
        labels.map((label, i) => [
          label,
          basisCurve(basis, rowOf(subjects, i).subarray(start, start + basis.size)),
        ]),
      );
    },
    variances(response) {
      const [subjects, ...effects] = rowOf(
        ofFinalFit(findings).variances,
        responseIndex(responses, response),
      );
      return { subjects, effects: Object.fromEntries(terms.map(({ name }, k) => [name, effects[k]])) };
    },
    varianceExplained: (response) =>
      ofFinalFit(findings).varianceExplained[responseIndex(responses, response)],
    ridgeShare: (response) => ofFinalFit(findings).ridgeShares[responseIndex(responses, response)],
    residualCovariance() {
      const { loadings, noise } = ofFinalFit(findings).residuals;
      const covariance = gram(loadings, { backend });
      for (const [t, value] of noise.entries()) covariance.data[t * (noise.length + 1)] += value;
      return covariance;
    },
    predictInterval(x, components, confidence) {
      const { unexplained, leverageRoot } = ofFinalFit(findings);
      const centre = base.predict(x, components);
      const { data: roots } = multiply(termValues(x, terms), leverageRoot, { backend });
      const reach = normalQuantile((1 + confidence) / 2);
      const width = centre.data.map((_, at) => {
        const start = Math.floor(at / centre.columns) * terms.length;
        const leverage = dot(roots, start, roots, start, terms.length);
        return reach * Math.sqrt(unexplained[at % centre.columns] * (1 + leverage));
      });
      const edge = (sign: number): Matrix => ({
        ...centre,
        data: centre.data.map((value, at) => value + sign * width[at]),
      });
      return { lower: edge(-1), upper: edge(1) };
    },
    describe: () => describeHierarchical(fitted, table, ofFinalFit(findings), settings),
    save: () => ({ ...base.save(), findings: findingsState(ofFinalFit(findings)) }),
  };
  return fitted;
}
