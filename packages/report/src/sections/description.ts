import { section } from "../blocks.js";
import { describedBlocks } from "../described.js";
import type { Content } from "../markup.js";
import { type Study, variableAxis } from "../study.js";

export function descriptionSection(study: Study): Content {
  const description = study.model.describe();
  return (
    description &&
    section("The fitted model", describedBlocks(description, variableAxis(study, study.preprocessed)))
  );
}
