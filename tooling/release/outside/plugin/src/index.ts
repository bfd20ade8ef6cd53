import { definePreprocessor, type Plugin, type Preprocessor } from "@foldwise/core";
import { answerRollCall } from "./roll-call.js";

export interface UnitVarianceSettings {
  readonly floor: number;
}

/** Divides each variable by its training deviation, so PLS after it must equal PLS that scales X itself. */
export const unitVariance: Plugin<UnitVarianceSettings, Preprocessor> =
  definePreprocessor<UnitVarianceSettings>({
    name: "unit-variance",
    kind: "learned",
    summary: "Divides each variable by its deviation",
    module: import.meta.url,
    settings: { floor: { type: "number", min: 0, default: 1e-12, summary: "The least divisor" } },

    learn({ floor }, { x: { rows, columns, data } }) {
      answerRollCall();
      const deviation = new Float64Array(columns).map((_, k) => {
        let mean = 0;
        let squares = 0;
        for (let i = 0; i < rows; i++) mean += data[i * columns + k] / rows;
        for (let i = 0; i < rows; i++) squares += (data[i * columns + k] - mean) ** 2;
        return Math.max(floor, Math.sqrt(squares / (rows - 1)));
      });
      return { deviation };
    },

    prepare(_settings, { variables }, learned) {
      const deviation = learned.vector("deviation", variables);
      return {
        apply(row, out) {
          for (let k = 0; k < variables; k++) out[k] = row[k] / deviation[k];
        },
      };
    },
  });
