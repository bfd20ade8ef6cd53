// A fitted kernel model: the spectra that it compares new ones with, and a coefficient for each.

import type { Backend, Fitted, Matrix, RestoreContext, StateReader } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { rowRange, selectRows, zeros } from "@foldwise/linalg";
import { createScratch, range } from "@foldwise/linalg/toolkit";
import { describeKernelFit } from "./describe.js";
import type { Expansion } from "./dual/run.js";
import { type Criterion, readSelection, type Selection, saveSelection } from "./freedom/criteria.js";
import type { KernelParts, Search } from "./kernel-parts.js";
import { mapRows } from "./kernels/inputs.js";
import type { Kernel } from "./kernels/kernel.js";
import { applyExpansion } from "./solvers/solver.js";

export interface KernelFitted extends Fitted {
  /** As given or as tuned; null for a kernel without a width. */
  readonly sigma: number | null;
  /** As given or as tuned; null for PLS. */
  readonly penalty: number | null;
  /** If a criterion chose the model: its table, at the chosen width. */
  readonly selection: Selection | null;
}

/** As much as the scratch memory keeps. */
const PANEL_VALUES = 2 ** 20;
const [panels, kernelPanels] = [createScratch(), createScratch()];

export function createFitted(parts: KernelParts, backend: Backend): KernelFitted {
  const { kernel, inputs, spectra, coefficients, intercepts, responses } = parts;
  const { sigma, penalty, selection, search, components, warnings } = parts;
  const height = Math.max(16, Math.floor(PANEL_VALUES / Math.max(spectra.rows, spectra.columns)));

  function predictInto(x: Matrix, expansion: Expansion, out: Matrix): Matrix {
    for (let start = 0; start < x.rows; start += height) {
      const rows = range(start, Math.min(start + height, x.rows));
      const points = mapRows(inputs, x, rows, panels(rows.length, x.columns));
      const values = kernelPanels(rows.length, spectra.rows);
      kernel.pair(points, spectra, values, backend)(sigma ?? 1, values);
      applyExpansion(expansion, values, backend, rowRange(out, start, start + rows.length));
    }
    return out;
  }

  return {
    sigma,
    penalty,
    selection,
    components,
    warnings,
    predict: (x, count) => predictInto(x, modelOf(parts, count, responses), zeros(x.rows, responses)),
    predictPath: (x, path) => void predictInto(x, parts, path),
    describe: () => describeKernelFit(parts),
    save: () => ({
      ...(sigma === null ? {} : { sigma }),
      ...(penalty === null ? {} : { penalty }),
      ...(selection ? { selection: saveSelection(selection) } : {}),
      ...(search ? { search: { ...search } } : {}),
      ...inputs,
      stored: spectra.rows,
      spectra,
      coefficients,
      intercepts,
    }),
    saveWithoutRows: parts.keepsAllRows
      ? (counts) => {
          const rows = counts.flatMap((count) =>
            Array.from(range((count - 1) * responses, count * responses)),
          );
          return {
            ...(sigma === null ? {} : { sigma }),
            ...inputs,
            coefficients: selectRows(coefficients, rows),
            intercepts: Float64Array.from(rows, (row) => intercepts[row]),
          };
        }
      : undefined,
  };
}

/** One model of a path. */
export function modelOf(
  { coefficients, intercepts }: Expansion,
  count: number,
  responses: number,
): Expansion {
  checkWithin("components", count, 1, intercepts.length / responses);
  const [start, end] = [(count - 1) * responses, count * responses];
  return { coefficients: rowRange(coefficients, start, end), intercepts: intercepts.subarray(start, end) };
}

export function restoreFitted(
  saved: StateReader,
  kernel: Kernel,
  criterion: Criterion | undefined,
  { variables, responses, maxComponents, backend, trainingX }: RestoreContext,
): KernelFitted {
  const stored = trainingX?.rows ?? saved.integer("stored", 1);
  const inputs = { shift: saved.vector("shift", variables), factor: saved.vector("factor", variables) };
  const sigma = kernel.hasWidth ? saved.number("sigma") : null;
  if (sigma !== null && !(sigma > 0)) saved.fail("sigma", `expected a positive number, found ${sigma}.`);
  const parts: KernelParts = {
    kernel,
    sigma,
    penalty: saved.has("penalty") ? saved.number("penalty") : null,
    selection: criterion ? readSelection(saved.object("selection"), criterion) : null,
    search: saved.has("search") ? readSearch(saved.object("search")) : null,
    inputs,
    keepsAllRows: Boolean(trainingX),
    spectra: trainingX ? mapRows(inputs, trainingX) : saved.matrix("spectra", stored, variables),
    coefficients: saved.matrix("coefficients", maxComponents * responses, stored),
    intercepts: saved.vector("intercepts", maxComponents * responses),
    responses,
    warnings: [],
  };
  return createFitted(parts, backend);
}

function readSearch(saved: StateReader): Search {
  const widths = saved.vector("widths");
  return { widths, scores: saved.vector("scores", widths.length), path: saved.vector("path") };
}
