import type { Assessment } from "@foldwise/validate";
import { note, spec, table } from "../blocks.js";
import { counted, figure, percent } from "../format.js";
import { type Content, html, type Markup } from "../markup.js";
import type { Study } from "../study.js";

/** One estimate of the error, and what it can be trusted for. */
interface Estimate {
  readonly name: string;
  readonly meaning: string;
  readonly rmse: readonly number[];
  readonly balancedAccuracy: number | undefined;
}

function estimatesOf({ validation, search, components }: Study): Estimate[] {
  const rivals = search?.candidates.length ?? 1;
  const estimates: Estimate[] = [
    {
      name: "RMSECV",
      meaning:
        rivals > 1
          ? `Cross-validated, but optimistic: the best of ${rivals} candidates on these same folds.`
          : `Cross-validated (${validation.split}): each sample is predicted by a model that never saw it.`,
      rmse: validation.curves?.map((curve) => curve.rmsecv[components]) ?? validation.rmsecv[components],
      balancedAccuracy: validation.classification?.balancedAccuracy[components],
    },
  ];
  const add = (name: string, { rmse, curves, classification }: Assessment, meaning: string): number =>
    estimates.push({
      name,
      meaning,
      rmse: curves?.map((curve) => curve.rmse) ?? rmse,
      balancedAccuracy: classification?.balancedAccuracy,
    });
  if (search?.nested)
    add(
      "Nested RMSE",
      search.nested,
      `Nested (${search.nested.split}): a fair estimate for the whole procedure, search included.`,
    );
  if (search?.test)
    add(
      "Test RMSEP",
      search.test,
      `Test set: ${counted(search.test.samples, "sample")} that took no part in any fit or choice.`,
    );
  return estimates;
}

function card(title: string, value: Content, meaning: Content): Markup {
  return html`<div class="card"><h3>${title}</h3><b>${value}</b><p>${meaning}</p></div>`;
}

function cards(study: Study, estimates: readonly Estimate[]): Content {
  const { model, validation, components } = study;
  const names = validation.curves?.map(({ name }) => name) ?? model.responses;
  const several = names.length > 1 && !validation.classification;
  const errors = several
    ? card(
        "Relative error",
        figure(validation.relativeError[components]),
        `RMSECV over deviation, averaged over the responses. ${estimates[0].meaning}`,
      )
    : estimates.map(({ name, meaning, rmse, balancedAccuracy }) =>
        balancedAccuracy === undefined
          ? card(`${name}, ${names[0]}`, figure(rmse[0]), meaning)
          : card("Balanced accuracy", percent(balancedAccuracy), meaning),
      );
  const rule =
    validation.select === "min"
      ? "That of least error."
      : `The ${validation.path ? "simplest" : "fewest"} within one standard error of the best.`;
  const reason =
    components === validation.selected
      ? rule
      : `Set by hand; cross-validation selects ${validation.selected}.`;
  const path = validation.maxComponents > 1 || components === 0 || study.diagnostics !== null;
  return html`<div class="cards">${errors}${path && card(validation.path?.name ?? "Components", validation.path?.labels[components - 1] ?? components, components === 0 ? "The model ignores the spectra." : reason)}</div>`;
}

function errorTable({ model, validation, components }: Study, estimates: readonly Estimate[]): Content {
  const { bias, sep, q2, rpd, curves } = validation;
  if (curves) {
    const pooled = curves.map((curve, c) => [
      curve.name,
      ...estimates.map(({ rmse }) => html`<b>${figure(rmse[c])}</b>`),
      figure(curve.q2[components]),
    ]);
    return [
      table(["Response curve", ...estimates.map(({ name }) => name), "Q²"], pooled),
      note("Pooled over the measured points of each curve. Q² compares with the cross-validated mean curve."),
    ];
  }
  const rows = model.responses.map((name, m) => [
    name,
    ...estimates.map(({ rmse }) => html`<b>${figure(rmse[m])}</b>`),
    ...[bias, sep, q2, rpd].map((metric) => figure(metric[components][m])),
  ]);
  const others = model.responses.length > 1 ? estimates.slice(1) : [];
  return [
    table(["Response", ...estimates.map(({ name }) => name), "Bias", "SEP", "Q²", "RPD"], rows),
    note([
      "Errors are predicted − measured, in each response's own units. Bias, SEP, Q² and RPD come from the same predictions as RMSECV.",
      others.map(({ meaning }) => ` ${meaning}`),
    ]),
  ];
}

export function summarySection(study: Study): Content {
  const { data, model, validation } = study;
  const estimates = estimatesOf(study);
  const targets = data.classes
    ? counted(data.y.columns, "class", "classes")
    : data.responseParts
      ? counted(data.responseParts.length, "response curve")
      : counted(data.y.columns, "response");
  const chain = [...model.method.steps, model.method.estimator].map(({ name }) => name).join(" → ");
  return html`<section><p>${counted(data.x.rows, "sample")}${data.weights && " (weighted)"}, ${data.parts ? counted(data.parts.length, "predictor") : counted(data.x.columns, "variable")}, ${targets}. Method: ${spec(chain)}</p>${cards(study, estimates)}${!validation.classification && errorTable(study, estimates)}</section>`;
}
