// The headline figures. Each card and each table holds those of one source alone.
import type { Assessment } from "@foldwise/validate";
import { describeSamples, describeTestSet, foldsMayLeak } from "@foldwise/validate/toolkit";
import { note, spec, table } from "../blocks.js";
import { beyondLimits } from "../distances.js";
import { counted, figure, percent } from "../format.js";
import { type Content, html, type Markup } from "../markup.js";
import { isBlend, type Study } from "../study.js";

/** One estimate of the error, and what it can be trusted for. */
interface Estimate {
  readonly source: string;
  readonly name: string;
  readonly meaning: string;
  readonly rmse: readonly number[];
  readonly classes: { readonly balancedAccuracy: number; readonly chance: number } | null;
  /** Further figures, each by response. */
  readonly columns: Readonly<Record<string, readonly (number | null)[]>>;
}

const LEAK = "Too good if the replicates in the warning below are scans of one sample.";

/** The column that shows what a blend bought. */
function plainColumn(study: Study, plain: Assessment | null | undefined): Estimate["columns"] {
  return plain && isBlend(study) ? { "Plain PLS": plain.rmse } : {};
}

function besidePlain(study: Study, estimate: Estimate, plain: Assessment | null | undefined): Estimate {
  return { ...estimate, columns: { ...plainColumn(study, plain), ...estimate.columns } };
}

function crossValidated(study: Study): Estimate {
  const { validation, search, auto, components } = study;
  const { curves, classification, split } = validation;
  const rivals = search?.candidates.length ?? 1;
  const leaks = foldsMayLeak(auto ?? validation);
  const unseen = auto?.blends.some(({ blended }) => blended)
    ? ", the blending included: each sample is predicted by members that never saw it, with weights chosen without it"
    : ": each sample is predicted by a model that never saw it";
  const meaning =
    rivals > 1
      ? `Cross-validated, but optimistic: the best of ${rivals} candidates on these same folds.`
      : `Cross-validated (${split})${leaks ? "" : unseen}.`;
  const [bias, sep, q2, rpd] = [validation.bias, validation.sep, validation.q2, validation.rpd].map(
    (metric) => metric[components],
  );
  return {
    source: "Cross-validation",
    name: "RMSECV",
    meaning: leaks ? `${meaning} ${LEAK}` : meaning,
    rmse: curves?.map((curve) => curve.rmsecv[components]) ?? validation.rmsecv[components],
    classes: classification && {
      balancedAccuracy: classification.balancedAccuracy[components],
      chance: classification.chance,
    },
    columns: curves
      ? { "Q²": curves.map((curve) => curve.q2[components]) }
      : {
          ...plainColumn(study, auto?.plain),
          ...(auto?.withoutSuspects && isBlend(study) && { "Without suspects": auto.withoutSuspects.rmse }),
          "CV bias": bias,
          "CV SEP": sep,
          "Q²": q2,
          "CV RPD": rpd,
        },
  };
}

/** What a balanced accuracy rests on, if that is less than all the spectra and classes. */
function scopeOf({ classification }: Assessment): string {
  if (!classification) return "";
  const { confusion, unknown } = classification;
  const present = confusion.filter((row) => row.some((weight) => weight > 0)).length;
  const unscored = (unknown ?? []).flatMap(({ counts }) => counts).reduce((sum, count) => sum + count, 0);
  return (
    (unscored > 0 ? ` Not scored, being of other classes: ${unscored} of the spectra.` : "") +
    (present < confusion.length
      ? ` It tests only ${present} of the model's ${confusion.length} classes${present === 1 ? ", so always naming that one would score 100%" : ""}.`
      : "")
  );
}

function assessed(found: Assessment, source: string, name: string, meaning: string): Estimate {
  const { rmse, curves, bias, slope, classification } = found;
  const [prefix] = name.split(" ");
  return {
    source,
    name,
    meaning: meaning + scopeOf(found),
    rmse: curves?.map((curve) => curve.rmse) ?? rmse,
    classes: classification,
    columns: curves ? {} : { [`${prefix} bias`]: bias, ...(slope && { [`${prefix} slope`]: slope }) },
  };
}

function estimatesOf(study: Study): Estimate[] {
  const { tested, auto } = study;
  const search = study.search ?? auto;
  const estimates = [crossValidated(study)];
  if (search?.nested) {
    const worth = foldsMayLeak(search)
      ? `. ${LEAK}`
      : ": a fair estimate for the whole procedure, search included.";
    const meaning = `Nested (${search.nested.split})${worth}`;
    const nested = assessed(search.nested, "Nested cross-validation", "Nested RMSE", meaning);
    estimates.push(besidePlain(study, nested, auto?.plainNested));
  }
  if (tested) {
    const test = assessed(
      tested.figures,
      "Test set",
      "Test RMSEP",
      `Test set: ${describeTestSet(tested.figures)}.`,
    );
    estimates.push(besidePlain(study, test, auto?.plainTest));
  }
  return estimates;
}

function card(title: string, value: Content, meaning: Content): Markup {
  return html`<div class="card"><h3>${title}</h3><b>${value}</b><p>${meaning}</p></div>`;
}

function errorCards(
  { validation, components }: Study,
  estimates: readonly Estimate[],
  names: readonly string[],
): Content {
  if (names.length > 1 && !validation.classification) {
    const meaning = `RMSECV over deviation, averaged over the responses. ${estimates[0].meaning}`;
    return card("Relative error", figure(validation.relativeError[components]), meaning);
  }
  return estimates.map(({ source, name, meaning, rmse, classes }) =>
    classes
      ? card(`Balanced accuracy, ${source.toLowerCase()}`, percent(classes.balancedAccuracy), [
          classes.chance < 1 && `Chance is ${percent(classes.chance)}. `,
          meaning,
        ])
      : card(`${name}, ${names[0]}`, figure(rmse[0]), meaning),
  );
}

/** What the blend bought. With several responses, the tables say it for each. */
function plainCard({ auto }: Study): Content {
  if (!auto || auto.blends.length > 1) return null;
  const [{ tried, blended }] = auto.blends;
  const { classification, rmse } = auto.plain;
  return card(
    blended ? "Plain PLS, for comparison" : "Estimate for new samples",
    classification ? percent(classification.balancedAccuracy) : figure(rmse[0]),
    blended
      ? `On the raw spectra, in the same folds. ${counted(tried, "model")} were tried for the blend.`
      : `${counted(tried, "model")} were tried, and blending them bought nothing, so the model is plain PLS. This ${classification ? "balanced accuracy" : "RMSE"} allows for the choice of its count too.`,
  );
}

function limitsCard({ tested }: Study): Content {
  if (!tested?.rows?.distances.diagnosis) return null;
  const [data, diagnostics] = [tested.rows.data, tested.rows.distances.diagnosis];
  const { count, of } = beyondLimits(data, diagnostics);
  const chance = 2 * (1 - diagnostics.confidence);
  return card(
    "Test spectra beyond a limit",
    `${count} of ${of}`,
    `${percent(count / of)} exceed the limit of T² or of Q; by chance, up to ${Math.round(100 * chance)}% do.` +
      (2 * count > of ? " Most are unlike the calibration spectra, so the model may not hold for them." : ""),
  );
}

function countCard({ validation, components, countBy, model }: Study): Content {
  const { path, select, selected, maxComponents } = validation;
  if (maxComponents === 1 && components > 0 && model.space.kind !== "own") return null;
  const rule =
    select === "min"
      ? "That of least error."
      : `The ${path ? "simplest" : "fewest"} within one standard error of the best.`;
  const source = countBy === "given" ? "As given" : "Chosen by the method's own measure";
  const other = `${source}${selected === components ? "" : `; cross-validation selects ${selected}`}.`;
  const reason =
    components === 0 ? "The model ignores the spectra." : countBy === "validation" ? rule : other;
  return card(path?.name ?? "Components", path?.labels[components - 1] ?? components, reason);
}

function errorTables(
  { validation: { curves } }: Study,
  estimates: readonly Estimate[],
  names: readonly string[],
): Content {
  const tables = estimates.map(({ source, name, meaning, rmse, columns }, index) => {
    const rows = names.map((response, m) => [
      response,
      html`<b>${figure(rmse[m])}</b>`,
      ...Object.values(columns).map((values) => figure(values[m])),
    ]);
    const head = [curves ? "Response curve" : "Response", name, ...Object.keys(columns)];
    return [html`<h3>${source}</h3>`, table(head, rows), names.length > 1 && index > 0 && note(meaning)];
  });
  const remark = curves
    ? "Pooled over the measured points of each curve. Q² compares with the cross-validated mean curve."
    : "Errors are predicted − measured, in each response's own units.";
  const slopes =
    !curves && estimates.length > 1 && " A slope is that of measured on predicted values, and 1 at best.";
  return [tables, note([remark, slopes])];
}

export function summarySection(study: Study): Content {
  const { data, model, validation } = study;
  const estimates = estimatesOf(study);
  const names = validation.curves?.map(({ name }) => name) ?? model.responses;
  const targets = data.classes
    ? counted(data.y.columns, "class", "classes")
    : counted(names.length, data.responseParts ? "response curve" : "response");
  const predictors = data.parts
    ? counted(data.parts.length, "predictor")
    : counted(data.x.columns, "variable");
  const samples =
    validation.distinctSamples < data.x.rows ? describeSamples(validation) : counted(data.x.rows, "sample");
  const chain = [...model.method.steps, model.method.estimator].map(({ name }) => name).join(" → ");
  const cards = [errorCards(study, estimates, names), plainCard(study), limitsCard(study), countCard(study)];
  return html`<section><p>${samples}${data.weights && " (weighted)"}, ${predictors}, ${targets}. Method: ${spec(chain)}</p><div class="cards">${cards}</div>${!validation.classification && errorTables(study, estimates, names)}</section>`;
}
