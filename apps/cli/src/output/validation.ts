import type { Description, PathLabels } from "@foldwise/core";
import type { CountSource, CrossValidation, Score, SettledCount } from "@foldwise/validate";
import { describeSamples, pathLabel } from "@foldwise/validate/toolkit";
import { counted, figure, fixed, percent, table } from "./table.js";

/** The points of a curve, such as knee@0.5, go by its name. */
function responseList(responses: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const name of responses.map((one) => one.replace(/@[^@]*$/, "@")))
    counts.set(name, (counts.get(name) ?? 0) + 1);
  if (counts.size === responses.length) return responses.join(", ");
  return [...counts]
    .map(([name, count]) => `${name.replace(/@$/, "")} (${counted(count, "point")})`)
    .join(", ");
}

interface Shown {
  readonly weighted: boolean;
  /** The count of the model that is saved. */
  readonly kept?: { readonly components: number; readonly countBy: CountSource };
}

export function validationLines(cv: CrossValidation, method: string, shown: Shown): string[] {
  const { kept } = shown;
  const marks = cv.rmsecv.map((_, a) => {
    if (kept && kept.countBy !== "validation")
      return a !== kept.components ? "" : kept.countBy === "given" ? "← given" : "← the method's own choice";
    const words = [a === cv.selected && `selected (${cv.select})`, a === cv.minimum && "best"].filter(
      Boolean,
    );
    return words.length > 0 ? `← ${words.join(", ")}` : "";
  });
  const labelled: Column[] = cv.path ? [[cv.path.name, (a) => cv.path?.labels[a - 1] ?? "mean only"]] : [];
  const columns = [...labelled, ...pathColumns(cv)];
  const rows = marks.map((mark, a) => [String(a), ...columns.map(([, cell]) => cell(a)), mark]);
  return [
    `${method} on ${describeSamples(cv)} × ${counted(cv.variables, "variable")}, predicting ${responseList(cv.responses)}`,
    `Cross-validated: ${cv.split}; route ${cv.route}, backend ${cv.backend}, ${counted(cv.threads, "thread")}`,
    "",
    ...table(
      [[cv.path ? "No." : "Components", ...columns.map(([heading]) => heading)], ...rows],
      [columns.length + 1],
    ),
    ...selectedLines(cv, shown),
  ];
}

/** "6 components", or for another kind of path "Penalty 0.01". */
export function countText(components: number, path: PathLabels | null | undefined): string {
  return path ? pathLabel(path, components) : counted(components, "component");
}

/** Why a model's count is not the one that the cross-validation selected. */
export function ownCountLines({ model, countBy }: SettledCount, selected: number | undefined): string[] {
  if (countBy !== "method" || selected === undefined || selected === model.components) return [];
  const { estimator } = model.method;
  const [own, other] = [model.components, selected].map((count) =>
    countText(count, estimator.pathLabels(model.maxComponents)),
  );
  return [
    `${estimator.name} chose ${own} by its own measure, which stands; the cross-validation would select ${other}.`,
  ];
}

export function descriptionLines(description: Description | null): string[] {
  const cell = (value: string | number): string =>
    typeof value === "string" || Number.isInteger(value)
      ? String(value)
      : Math.abs(value) < 1e-3
        ? Number(value.toPrecision(5)).toExponential()
        : figure(value);
  return table(description?.facts.map(({ label, value }) => [`  ${label}`, cell(value)]) ?? [], [0, 1]);
}

type Column = readonly [heading: string, cell: (components: number) => string];

function responseColumns(cv: CrossValidation, m: number): Column[] {
  return [
    ["RMSECV", (a) => figure(cv.rmsecv[a][m])],
    ["Q²", (a) => fixed(cv.q2[a][m], 4)],
    // To the same place as the RMSECV, beside which it is read.
    ["Bias", (a) => cv.bias[a][m].toFixed(Math.min(20, figure(cv.rmsecv[a][m]).split(".")[1]?.length ?? 0))],
    ["SEP", (a) => figure(cv.sep[a][m])],
    ["RPD", (a) => fixed(cv.rpd[a][m], 2)],
  ];
}

function pathColumns(cv: CrossValidation): Column[] {
  const { classification, responses } = cv;
  if (classification) {
    return [
      ["Balanced accuracy", (a) => percent(classification.balancedAccuracy[a])],
      ["Accuracy", (a) => percent(classification.accuracy[a])],
    ];
  }
  if (cv.curves) {
    return cv.curves.flatMap(({ name, rmsecv, q2 }): Column[] => [
      [`RMSECV ${name}`, (a) => figure(rmsecv[a])],
      ["Q²", (a) => fixed(q2[a], 4)],
    ]);
  }
  if (responses.length === 1) return responseColumns(cv, 0);
  return [
    ...responses.map((name, m): Column => [`RMSECV ${name}`, (a) => figure(cv.rmsecv[a][m])]),
    ["Mean RMSECV/SD", (a) => fixed(cv.relativeError[a], 4)],
  ];
}

function selectedLines(cv: CrossValidation, { weighted, kept }: Shown): string[] {
  const selected = kept?.components ?? cv.selected;
  const { classification, responses, repeats } = cv;
  const heading = ["", `With ${countText(selected, cv.path)}:`];
  if (classification) {
    const remarks = [
      repeats > 1 && `averaged over ${repeats} repeats`,
      weighted && "not weighted, unlike the accuracies",
    ];
    return [
      `Chance is a balanced accuracy of ${percent(classification.chance)}.`,
      ...heading,
      ["Counts of held-out spectra", ...remarks.filter(Boolean)].join(", "),
      ...confusionLines(classification.counts[selected], responses),
    ];
  }
  if (responses.length === 1 || cv.curves) return [];
  const rows = responses.map((name, m) => [
    name,
    ...responseColumns(cv, m).map(([, cell]) => cell(selected)),
  ]);
  return [...heading, ...table([["", ...responseColumns(cv, 0).map(([name]) => name)], ...rows], [0])];
}

export function confusionLines(
  confusion: readonly number[][],
  classes: readonly string[],
  unknown: readonly { readonly name: string; readonly counts: number[] }[] = [],
): string[] {
  const line = (name: string, counts: number[]): string[] => [
    name,
    ...counts.map((count) => String(Number(count.toFixed(2)))),
  ];
  const rows = [
    ...confusion.map((counts, own) => line(classes[own], counts)),
    ...unknown.map(({ name, counts }) => line(`${name} (unknown, not scored)`, counts)),
  ];
  return table([["measured \\ predicted", ...classes], ...rows], [0]);
}

/** The headings and cells that a ranked table gives a score. */
export function scoreHeadings({ balancedAccuracy }: Score, responses: number): string[] {
  return [
    balancedAccuracy !== null ? "Balanced accuracy" : responses > 1 ? "Mean RMSECV/SD" : "RMSECV",
    "Components",
  ];
}

export function scoreCells({ balancedAccuracy, rmsecv, components, label }: Score): string[] {
  return [
    balancedAccuracy !== null ? percent(balancedAccuracy) : figure(rmsecv),
    label ?? String(components),
  ];
}
