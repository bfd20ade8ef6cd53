import { section } from "../blocks.js";
import { describedBlocks } from "../described.js";
import type { Content } from "../markup.js";
import { type Study, variableAxis } from "../study.js";
import { coefficientTitles } from "./variables.js";

export function descriptionSection(study: Study): Content {
  const description = study.model.describe();
  if (!description) return null;
  // A method's own plots of its coefficients would repeat those of the section on variables.
  const drawn = coefficientTitles(study);
  const charts = description.charts?.filter(({ title }) => !drawn.includes(title));
  const { facts, surfaces, tables } = description;
  if (![facts, charts, surfaces, tables].some((list) => list?.length)) return null;
  return section(
    "The fitted model",
    describedBlocks({ ...description, charts }, variableAxis(study, study.preprocessed)),
  );
}
