import { note, panel, panels, section } from "../blocks.js";
import { clip } from "../format.js";
import type { Content } from "../markup.js";
import { MAIN } from "../plot/colours.js";
import { createFrame } from "../plot/frame.js";
import { line } from "../plot/lines.js";
import { largestRows } from "../plot/scatter.js";
import { columnOf, type Study, unplotted, variableAxis } from "../study.js";

/** The titles of this section's plots of coefficients. */
export function coefficientTitles({ model, components, plotted }: Study): string[] {
  return components > 0 && model.offers().coefficients ? plotted.map((name) => `Coefficients: ${name}`) : [];
}

export function variablesSection(study: Study): Content {
  const { model, components, preprocessed, plotted } = study;
  const titles = coefficientTitles(study);
  // A fit that found no component weighs no variable.
  const weighs =
    components > 0 && model.offers().importance && model.importance().vip.some((value) => value > 0);
  if (!weighs && (titles.length === 0 || model.offers().importance)) return null;
  const axis = variableAxis(study, preprocessed);
  const plot = (label: string, values: Float64Array, level: number): Content => {
    const frame = createFrame(axis, { label, values: [values, [0, level]] });
    return frame.draw([frame.rule("y", level), line(frame, axis.at, values, MAIN)]);
  };
  const coefficients = titles.length > 0 && model.coefficients();
  const importancePanel = (title: string, response?: number): Content => {
    const importance = model.importance({ response }).vip;
    const highest = largestRows(importance, 3).map((k) =>
      clip(preprocessed.variableNames?.[k] ?? String(Number(axis.at[k].toPrecision(6))), 60),
    );
    const caption = `Variables above 1 weigh more than average. Highest: ${highest.join(", ")}.`;
    return panel(title, plot("VIP", importance, 1), caption);
  };
  const several = model.responses.length > 1;
  const omitted = unplotted(study);
  return section("Variables", [
    panels([
      coefficients &&
        titles.map((title, m) =>
          panel(
            title,
            plot("Coefficient", columnOf(coefficients, m), 0),
            m === 0 && "The change in the prediction for one unit of preprocessed signal.",
          ),
        ),
      weighs &&
        several &&
        plotted.map((name, m) => importancePanel(`Variable importance in projection: ${name}`, m)),
      weighs &&
        importancePanel(`Variable importance in projection${several ? ": all responses together" : ""}`),
    ]),
    omitted && note(omitted),
  ]);
}
