import type { Backend, RestoreContext, StateReader } from "@foldwise/core";
import { partsOf } from "@foldwise/core/toolkit";
import type { Curve } from "@foldwise/functional";
import { type SelectionFitted, selectionFitted } from "../../model/fitted.js";
import { readLinearModel } from "../../model/linear-model.js";
import { savedPosition, solutionAt } from "../../path/position.js";
import { type Region, regionsOf, scalarResponse } from "../splines.js";
import { type Strengths, strengthsAt } from "./path-solver.js";
import { type FdosSettings, gridsOf } from "./settings.js";
import type { Trained } from "./tuned-path.js";

export interface FaddosFitted extends Omit<SelectionFitted, "effects" | "slopes"> {
  /** As given or chosen. The pilot's is 0 without adaptive weights. */
  readonly roughness: number;
  readonly lassoShare: number;
  readonly pilotRoughness: number;
  /** By predictor, the factors of its two penalties; infinite where the pilot's slope is zero. */
  readonly weights: Record<string, { lasso: number; group: number }>;
  /** β(t) of each kept curve, by name. */
  slopes(components?: number): Record<string, Curve>;
  /** Where a curve's slope is not zero, in rising order. The only curve needs no name. */
  regions(components?: number, curve?: string): Region[];
  /** The two penalties in the units of the objective, whose loss is half the mean squared error. */
  strengths(components?: number): { lasso: number; group: number };
}

export function createFitted(settings: FdosSettings, trained: Trained, backend: Backend): FaddosFitted {
  const { model, roughness, lassoShare, pilotRoughness, sizes, largest, warnings } = trained;
  const penalties = gridsOf(settings).penalties.values;
  const usual = trained.components ?? model.length;
  const facts = [
    { label: "Lasso share", value: lassoShare },
    { label: "Roughness", value: roughness },
    ...(pilotRoughness > 0 ? [{ label: "Roughness of the pilot", value: pilotRoughness }] : []),
  ];
  const { effects: _, ...fitted } = selectionFitted(model, {
    backend,
    components: trained.components,
    facts,
  });
  return {
    ...fitted,
    warnings,
    roughness,
    lassoShare,
    pilotRoughness,
    weights: Object.fromEntries(
      model.parts.map(({ name }, j) => [name, { lasso: 1 / sizes.lasso[j], group: 1 / sizes.group[j] }]),
    ),
    slopes: (components) => fitted.slopes(components) as Record<string, Curve>,
    regions: (components = usual, curve) => regionsOf(model, components, curve),
    strengths: (components = usual): Strengths =>
      solutionAt(model, components) && strengthsAt(largest, penalties[components - 1], lassoShare),
    describe(context) {
      const description = fitted.describe(context);
      const rows = Object.keys(fitted.slopes(context.components)).flatMap((curve) =>
        regionsOf(model, context.components, curve).map(({ from, to }) => [curve, from, to]),
      );
      const table = {
        title: "Intervals kept",
        note: "Outside these, a curve's slope is exactly zero.",
        headings: ["Curve", "From", "To"],
        rows,
      };
      return { ...description, tables: [...(rows.length > 0 ? [table] : []), ...(description.tables ?? [])] };
    },
    save: () => ({
      ...fitted.save(),
      roughness,
      lassoShare,
      pilotRoughness,
      sizes: { ...sizes },
      largest: { ...largest },
    }),
  };
}

export function readTrained(saved: StateReader, context: RestoreContext): Trained {
  const parts = partsOf(context, context.variables, "curve");
  const [sizes, largest] = [saved.object("sizes"), saved.object("largest")];
  return {
    model: readLinearModel(
      saved,
      parts,
      scalarResponse(context, context.responses).parts,
      context.maxComponents,
    ),
    roughness: saved.number("roughness"),
    lassoShare: saved.number("lassoShare"),
    pilotRoughness: saved.number("pilotRoughness"),
    sizes: { lasso: sizes.vector("lasso", parts.length), group: sizes.vector("group", parts.length) },
    largest: { lasso: largest.number("lasso"), group: largest.number("group") },
    components: savedPosition(context),
  };
}
