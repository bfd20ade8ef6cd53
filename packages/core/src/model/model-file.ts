// The format is described in docs/model-file.md.
import { defaultBackend, FoldwiseError } from "@foldwise/linalg";
import type { Layout, Part } from "../contracts/data.js";
import type { Model } from "../contracts/model.js";
import type { Plugin, PluginSpec, Settings } from "../contracts/plugin.js";
import type { State, StateReader } from "../contracts/state.js";
import type { Warning } from "../contracts/warning.js";
import { checkParts, columnNames, type PartShape } from "../data/parts.js";
import { onlyCurves } from "../data/responses.js";
import { readSpace, saveSpace } from "../diagnostics/space-file.js";
import { ModelFileError } from "../errors.js";
import { createEstimator, createStep } from "../plugins/registry.js";
import { labelsAfter, type PreparedStep, prepareStep } from "./chain.js";
import { checkEnvelope, parseEnvelope } from "./envelope.js";
import { createMethod } from "./fit.js";
import { parseLongJson } from "./long-json.js";
import { createModel } from "./model.js";
import { readState } from "./state-reader.js";
import { joinPieces, statePieces } from "./state-writer.js";

const FORMAT = "foldwise-model";
const VERSION = 1;
const ENVELOPE = { format: FORMAT, version: VERSION, noun: "model file" };
/** Far above any instrument's; a damaged count must not make a step allocate without bound. */
const MAX_VARIABLES = 10_000_000;

/** The fields that pass to plugins as they stand, once the reader has vouched for their containers. */
interface RawFile {
  readonly steps: readonly { readonly settings: Settings; readonly learned?: State }[];
  readonly estimator: { readonly settings: Settings };
  readonly metadata: Readonly<Record<string, string>>;
  readonly parts: readonly PartShape[];
  readonly responseParts: readonly PartShape[];
}

/** The text of a model file. Numbers survive the round trip exactly. */
export function saveModel(model: Model): string {
  return joinPieces(saveModelPieces(model));
}

/** That text in pieces, which together may be longer than a string can be. */
export function* saveModelPieces(model: Model): Iterable<string> {
  const { steps, estimator } = model.method;
  const file = {
    format: FORMAT,
    version: VERSION,
    responses: model.responses,
    responseMeans: model.responseMeans,
    components: model.components,
    maxComponents: model.maxComponents,
    variables: model.variables,
    axis: model.axis,
    variableNames: model.parts ? null : model.variableNames,
    parts: model.parts?.map(shapeOf) ?? null,
    responseParts: model.responseParts?.map(shapeOf) ?? null,
    metadata: model.metadata,
    warnings: model.warnings,
    steps: steps.map(({ name, settings, learn }, s) => ({
      name,
      settings,
      learned: learn && model.learned[s],
    })),
    estimator: {
      name: estimator.name,
      settings: estimator.settings,
      fitted: model.fitted.save(model.components),
    },
    space: saveSpace(model.space, model.fitted),
  };
  yield* statePieces(file);
  yield "\n";
}

const shapeOf = ({ start: _, size: __, ...shape }: Part): PartShape => shape;

/** Checks and opens a model file. It imports nothing: every plugin that the file names must be in `plugins`. */
export function loadModel(text: string, plugins: readonly Plugin[]): Model {
  return openModel(parseEnvelope(text, ENVELOPE), plugins);
}

/** As `loadModel`, for text that arrives in pieces cut anywhere. */
export async function loadModelPieces(
  pieces: AsyncIterable<string>,
  plugins: readonly Plugin[],
): Promise<Model> {
  return openModel(checkEnvelope(await parseLongJson(pieces, ENVELOPE.noun), ENVELOPE), plugins);
}

function openModel(json: object, plugins: readonly Plugin[]): Model {
  const file = readState(json);
  const raw = json as RawFile;
  const variables = file.integer("variables", 1, MAX_VARIABLES);
  const axis = nullable(file, json, "axis", () => file.vector("axis", variables));
  const readParts = (field: "parts" | "responseParts", columns: number): readonly Part[] | null =>
    nullable(file, json, field, () => {
      file.objects(field);
      return asFileError("model file", () => checkParts(raw[field], columns, field));
    });
  const parts = readParts("parts", variables);
  if (parts && axis) file.fail("axis", "must be null where there are parts.");
  const names = nullable(file, json, "variableNames", () => file.texts("variableNames", variables));
  const variableNames = parts ? columnNames(parts) : names;
  const responses = file.texts("responses");
  if (responses.length === 0) file.fail("responses", "expected at least one name.");
  const curves = readParts("responseParts", responses.length);
  const responseParts = curves && asFileError("responseParts", () => onlyCurves(curves));
  const responseMeans = file.vector("responseMeans", responses.length);
  const maxComponents = file.integer("maxComponents", 1);
  const components = file.integer("components", 0, maxComponents);
  const warnings = file.objects("warnings").map(readWarning);

  const notes = file.object("metadata");
  const metadata = Object.fromEntries(Object.keys(raw.metadata).map((key) => [key, notes.text(key)]));

  const chain: PreparedStep[] = [];
  let layout: Layout = { variables, axis, parts };
  const steps = file.objects("steps").map((saved, s) =>
    asFileError(`steps[${s}]`, () => {
      const step = createStep(readSpec(saved, raw.steps[s].settings, plugins), plugins);
      chain.push(prepareStep(step, layout, step.learn ? saved.object("learned") : readState({})));
      layout = chain[s].output;
      return step;
    }),
  );

  const saved = file.object("estimator");
  return asFileError("estimator", () => {
    const { estimator } = createEstimator(readSpec(saved, raw.estimator.settings, plugins), plugins);
    const size = { variables: layout.variables, responses: responses.length, components, maxComponents };
    const fitted = estimator.restore(saved.object("fitted"), {
      ...size,
      ...labelsAfter(chain, { axis, variableNames, parts }),
      responseParts,
      backend: defaultBackend(),
      plugins,
    });
    const learned = raw.steps.map((step) => step.learned ?? {});
    const described = {
      variables,
      axis,
      variableNames,
      parts,
      responses,
      responseParts,
      responseMeans,
      components,
      maxComponents,
      space: readSpace(file, fitted, layout.variables),
    };
    return createModel(
      { ...described, method: createMethod(steps, estimator), learned, fitted, warnings, metadata },
      chain,
      createMethod,
    );
  });
}

/** A field that may be null but not absent: a lost axis would switch off the check on new spectra. */
function nullable<T>(file: StateReader, json: object, field: string, read: () => T): T | null {
  return field in json && !file.has(field) ? null : read();
}

function readSpec(saved: StateReader, settings: Settings, plugins: readonly Plugin[]): PluginSpec {
  const name = saved.text("name");
  const savedSettings = saved.object("settings");
  // Saving writes every setting out, so a missing one is damage, and its default might predict differently.
  const specs = plugins.find(({ info }) => info.name === name)?.info.settings ?? {};
  const complete = { ...settings };
  for (const [setting, spec] of Object.entries(specs)) {
    if (savedSettings.has(setting)) continue;
    if (spec.default !== undefined && !spec.addedLater) savedSettings.fail(setting, "is missing.");
    if (spec.formerly !== undefined) complete[setting] = spec.formerly;
  }
  return { name, settings: complete };
}

function readWarning(saved: StateReader): Warning {
  const warning = { code: saved.text("code"), message: saved.text("message") };
  return saved.has("components") ? { ...warning, components: saved.integer("components", 0) } : warning;
}

function asFileError<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof FoldwiseError) || error instanceof ModelFileError) throw error;
    throw new ModelFileError(`${place}: ${error.message}`, { cause: error });
  }
}
