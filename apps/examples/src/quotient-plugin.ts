// A plugin of your own: foldwise fit FILE --plugin quotient-plugin.js --preprocess quotient
import { DataError, definePreprocessor } from "@foldwise/core";

/** Probabilistic quotient normalisation: divides each spectrum by its median ratio to the training mean. */
export const quotient = definePreprocessor({
  name: "quotient",
  kind: "learned",
  summary: "Divides by the median ratio to the mean training spectrum",
  module: import.meta.url,
  settings: {
    floor: {
      type: "number",
      min: 0,
      max: 0.99,
      default: 0.01,
      summary: "Ignore variables below this share of the peak",
    },
  },

  // Sees the training rows only. What it returns is saved with the model.
  learn(_settings, { x }) {
    const reference = new Float64Array(x.columns);
    for (const [i, value] of x.data.entries()) reference[i % x.columns] += value / x.rows;
    return { reference };
  },

  prepare({ floor }, { variables }, learned) {
    const reference = learned.vector("reference", variables);
    const peak = reference.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const used = [...reference.keys()].filter((k) => Math.abs(reference[k]) > floor * peak);
    const ratios = new Float64Array(used.length);
    return {
      apply(row, out) {
        for (const [i, k] of used.entries()) ratios[i] = row[k] / reference[k];
        ratios.sort();
        const median = (ratios[(used.length - 1) >> 1] + ratios[used.length >> 1]) / 2;
        if (!(median > 0))
          throw new DataError(`the median ratio to the reference is ${median}; it must be positive.`);
        for (let k = 0; k < variables; k++) out[k] = row[k] / median;
      },
    };
  },
});
