import type { Chart, CurvePart, Description } from "@foldwise/core";
import type { EffectsFitted, EffectWithBands } from "./fitted.js";
import type { EffectSettings } from "./settings.js";

export const percent = (share: number): string => `${Number((100 * share).toPrecision(6))}%`;
export const rounded = (value: number): number => Number(value.toPrecision(4));

/** A chart of each effect with both bands, and a table of what is flagged. */
export function describeEffects(
  fitted: EffectsFitted,
  responses: readonly CurvePart[],
  { confidence, minimumEffect }: EffectSettings,
  caveat = "",
): Required<Pick<Description, "charts" | "tables">> {
  const all = responses.flatMap(({ name: response }) =>
    Object.entries(fitted.effects(1, response)).map(([name, effect]) => ({ response, name, effect })),
  );
  const note = `The inner band holds each value, and the outer the whole curve, with ${percent(confidence)} probability. ${caveat}`;
  const charts = all.map(
    ({ response, name, effect }): Chart => ({
      title: `Effect on ${response}: ${name}`,
      note: note.trim(),
      x: { label: `Axis of ${response}`, values: effect.axis },
      yLabel: "Effect",
      series: [
        { name: "Simultaneous band", values: effect.estimate, band: effect.simultaneous },
        { name: "Pointwise band", values: effect.estimate, band: effect.pointwise },
      ],
    }),
  );
  const discovered = minimumEffect === undefined ? [] : ["Points found at that false discovery rate"];
  const table = {
    title: "Flagged regions",
    note: `Where the simultaneous band leaves out 0${minimumEffect ? ` and the effect exceeds ${minimumEffect} in size` : ""}, at level ${percent(1 - confidence)}.`,
    headings: ["Response", "Effect", "Regions", "Least band score", ...discovered],
    rows: all.map(({ response, name, effect }) => [
      response,
      name,
      regionText(effect),
      rounded(effect.scores.reduce((least, score) => Math.min(least, score))),
      ...(effect.discoveries ? [effect.discoveries.reduce((sum, flag) => sum + flag)] : []),
    ]),
  };
  return { charts, tables: [table] };
}

function regionText({ regions }: EffectWithBands): string {
  const text = (value: number): number => Number(value.toPrecision(7));
  return regions.map(({ from, to }) => `${text(from)} to ${text(to)}`).join(", ") || "none";
}
