// pnpm save-models: saves a model, and what it predicts, for each case that has none yet.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { type SpectraInput, saveModel } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { toMethod } from "@foldwise/validate";
import { CASES } from "./cases.js";
import { DATA } from "./data.js";
import { observe } from "./observe.js";
import { plugins } from "./plugins.js";

const FOLDER = new URL("../test/fixtures/", import.meta.url);
const ROWS = 2;

/** The first rows of every predictor. */
function firstRows(value: unknown): unknown {
  if (Array.isArray(value)) return value.slice(0, ROWS);
  return Object.fromEntries(
    Object.entries(value as object).map(([key, item]) => [
      key,
      ["axis", "variableNames"].includes(key) ? item : firstRows(item),
    ]),
  );
}

mkdirSync(FOLDER, { recursive: true });
for (const { name, data, ...candidate } of CASES) {
  const file = new URL(`${name}.json`, FOLDER);
  if (existsSync(file)) continue;
  const { x, axis, variableNames }: SpectraInput = DATA[data];
  const spectra = { x: firstRows(x), axis, variableNames } as SpectraInput;
  const model = withPlace(name, () => toMethod(candidate, plugins).fit(DATA[data]));
  // JSON writes a gap as null.
  const record = { spectra, expected: observe(model, spectra), model: JSON.parse(saveModel(model)) };
  writeFileSync(file, `${JSON.stringify(record)}\n`);
  console.log(`Saved ${name}`);
}
