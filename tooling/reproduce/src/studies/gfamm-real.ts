// Fractional anisotropy along the corpus callosum (Goldsmith et al. 2011), by diagnosis and sex, with a random curve for each subject.
import { saveModel } from "@foldwise/core";
import { functionalAdditive, term } from "@foldwise/functional-additive";
import { readDataSet } from "@foldwise/io/node";
import { findData } from "../simulation/find-data.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";

async function* run(context: StudyContext): AsyncIterable<Finding | string> {
  const path = yield* findData(context, "dti_cca.csv");
  if (!path) return;
  const { data } = await readDataSet(path, {
    yCurve: [`fa=${path}`],
    covariates: ["case", "sex"],
    group: "ID",
    allowGaps: true,
  });
  const terms = [term.linear("case"), term.linear("sex"), term.randomGroups()];
  const positions = Array.from({ length: 93 }, (_, k) => k + 1);
  for (const family of ["gaussian", "beta"] as const) {
    const model = functionalAdditive({ family, terms }).fit(data);
    const { converged, devianceExplained, degreesOfFreedom } = model.fitted;
    const effect = model.fitted.effects().case;
    const [values, errors] = [effect.evaluate(positions), effect.standardErrors(positions)];
    const lower = values.filter((value, j) => value + 1.96 * errors[j] < 0).length;
    yield {
      quantity: `${family}: deviance explained, degrees of freedom, model file`,
      published: "",
      measured: `${(100 * devianceExplained).toFixed(1)}%, ${degreesOfFreedom.toFixed(0)}, ${(saveModel(model).length / 1e6).toFixed(2)} MB`,
      gate: { text: "converges", met: converged },
    };
    yield {
      quantity: `${family}: mean effect of multiple sclerosis; positions whose 95% band is below 0`,
      published: "",
      measured: `${mean(values).toFixed(3)}; ${lower} of ${positions.length}`,
      gate: { text: "lower anisotropy at most positions", met: lower > positions.length / 2 },
    };
  }
}

export const studies: Study[] = [{ name: "gfamm-real", title: "Functional additive models: DTI", run }];
