import { formatSpecs, type Method, type Preprocessor, type Spectra } from "@foldwise/core";
import { layoutOf, prepareSteps } from "@foldwise/core/toolkit";

type Through = <T extends Spectra>(steps: readonly Preprocessor[], spectra: T) => T;

/** The steps before the first that learns. */
export function rowWiseSteps({ steps }: Method): readonly Preprocessor[] {
  const learned = steps.findIndex((step) => step.learn);
  return learned < 0 ? steps : steps.slice(0, learned);
}

/**
 * Applies row-wise chains to the same rows. It keeps the rows after each step of the last chain, so chains that come in
 * alphabetical order share all that they can.
 */
export function createChains(raw: Spectra): Through {
  const path: { key: string; rows: Spectra }[] = [];
  return (steps, spectra) => {
    let rows = raw;
    for (const [s, step] of steps.entries()) {
      const key = formatSpecs([step]);
      if (path[s]?.key !== key) {
        path.length = s;
        path.push({ key, rows: prepareSteps([step], layoutOf(rows))(rows) });
      }
      rows = path[s].rows;
    }
    const { x, axis, variableNames, parts } = rows;
    return { ...spectra, x, axis, variableNames, parts };
  };
}
