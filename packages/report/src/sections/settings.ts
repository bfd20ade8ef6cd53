import { formatSpecs } from "@foldwise/core";
import { shortenLists } from "@foldwise/core/toolkit";
import { note, pairs, section, spec } from "../blocks.js";
import { type Content, html } from "../markup.js";
import { isBlend, type Study } from "../study.js";

/** A command is of use only whole, so it is shortened only if it would fill pages. */
const LONGEST_COMMAND = 10_000;

export function settingsSection(study: Study): Content {
  const { settings = {}, model, validation, components, countBy, auto } = study;
  const { command = "", values = {} } = settings;
  const [steps, method] = [model.method.steps, [model.method.estimator]].map(formatSpecs);
  const given = Object.entries(values).map(([name, value]) => [name, String(value)] as const);
  const long = command.length > LONGEST_COMMAND;
  const named = (count: number): string | number => validation.path?.labels[count - 1] ?? count;
  const reasons = {
    given: "given",
    method: "the method's own choice",
    validation: `selected by the ${validation.select} rule`,
  };
  const texts = [steps, method, long ? command : "", ...given.map(([, text]) => text)];
  return section("Settings", [
    command && html`<pre>${long ? shortenLists(command) : command}</pre>`,
    pairs([
      ...given.map(([name, text]) => [name, shortenLists(text)] as const),
      ["Preprocessing", isBlend(study) ? "that of each member" : spec(steps)],
      ["Method", spec(method)],
      [
        validation.path?.name ?? "Components",
        `${named(components)} (${auto ? "chosen by auto" : reasons[countBy]})`,
      ],
      ["Folds", validation.split],
      [
        "Computed by",
        `${isBlend(study) ? "each member's quickest" : `the ${validation.route}`} route, on the ${validation.backend} backend`,
      ],
    ]),
    texts.some((text) => shortenLists(text) !== text) &&
      note("Long lists are given by their length. The model file holds them in full."),
  ]);
}
