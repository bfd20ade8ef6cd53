import { describeTestSet } from "@foldwise/validate/toolkit";
import { note, panels, section } from "../blocks.js";
import type { Content } from "../markup.js";
import { namerOf, type Study, unplotted } from "../study.js";
import { predictionPlots } from "./predictions.js";
import { distancesPanel, flaggedTable } from "./samples.js";

export function testSetSection(study: Study): Content {
  const { tested, plotted, mostDots } = study;
  if (!tested?.rows || (tested.rows.data.classes && !tested.rows.distances.diagnosis)) return null;
  const { data, distances } = tested.rows;
  const { diagnosis: diagnostics, lack } = distances;
  const rows = { ...tested.rows, nameOf: namerOf(data), mostDots };
  return section("Test set", [
    note([
      `The final model on the test set: ${describeTestSet(tested.figures)}. `,
      diagnostics && "The limits are those for new samples. ",
      lack && `${lack} `,
      !data.classes && unplotted(study),
    ]),
    panels([
      !data.classes && plotted.map((name, response) => predictionPlots(rows, name, response, "test set")),
      diagnostics && distancesPanel(rows, diagnostics, "test set"),
    ]),
    diagnostics && flaggedTable(rows, diagnostics),
  ]);
}
