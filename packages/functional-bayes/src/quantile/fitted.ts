import type { Backend, Description } from "@foldwise/core";
import { describeEffects } from "../effects/describe.js";
import { type EffectsFitted, type EffectTable, effectsFitted } from "../effects/fitted.js";
import { mixingFacts } from "../posterior/mixing.js";
import type { QuantileSettings } from "./settings.js";

/** It predicts the chosen quantile of the response at each point. */
export interface QuantileFitted extends EffectsFitted {
  /** The posterior mean scale of the asymmetric Laplace likelihood at each point; null for the bootstrap. */
  readonly scales: Float64Array | null;
}

const CAVEAT =
  "The likelihood is a working one that takes the points as independent, so the bands are too narrow.";

/** `facts` are those of the method that follow from its settings. */
export function quantileFitted(
  table: EffectTable,
  scales: Float64Array | null,
  settings: QuantileSettings,
  facts: Description["facts"],
  backend: Backend,
): QuantileFitted {
  const base = effectsFitted(table, settings, backend);
  const [{ name, axis }] = table.responses;
  return {
    ...base,
    scales: scales?.slice() ?? null,
    describe() {
      const { charts, tables } = describeEffects(base, table.responses, settings, scales ? CAVEAT : "");
      const scaleChart = scales && {
        title: `Scale of ${name}`,
        note: "The mean check loss about the fitted quantile.",
        x: { label: `Axis of ${name}`, values: axis },
        yLabel: "Scale",
        series: [{ name, values: scales }],
      };
      return {
        facts: [{ label: "Quantile", value: settings.quantile }, ...facts, ...mixingFacts(base.mixing)],
        charts: scaleChart ? [...charts, scaleChart] : charts,
        tables,
      };
    },
    save: () => ({ ...base.save(), ...(scales && { scales }) }),
  };
}
