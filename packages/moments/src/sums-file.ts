import type { Sums } from "@foldwise/core";
import { parseEnvelope, readState, writeState } from "@foldwise/core/toolkit";
import { MAX_COLUMNS } from "./sum-rows.js";

const ENVELOPE = { format: "foldwise-sums", version: 1 };

/** JSON text that `loadSums` reads back bit for bit, so that shards can be summed on other machines. */
export function saveSums({ variables, responses, samples, weight, shift, remainder, scatter }: Sums): string {
  return `${writeState({ ...ENVELOPE, variables, responses, samples, weight, shift, remainder, scatter })}\n`;
}

/** Damaged text gives a `ModelFileError` with the place. */
export function loadSums(text: string): Sums {
  const file = readState(parseEnvelope(text, { ...ENVELOPE, noun: "sums file" }));
  const variables = file.integer("variables", 1, MAX_COLUMNS);
  const responses = file.integer("responses", 1, MAX_COLUMNS);
  const samples = file.integer("samples", 0);
  const weight = file.number("weight");
  if (Math.sign(weight) !== Math.sign(samples))
    file.fail("weight", `${weight} cannot be the weight of ${samples} rows.`);
  const size = variables + responses;
  const [shift, remainder] = [file.vector("shift", size), file.vector("remainder", size)];
  const scatter = file.matrix("scatter", size, size);
  const odd = scatter.data.findIndex(
    (value, i) => value !== scatter.data[(i % size) * size + Math.floor(i / size)],
  );
  if (odd >= 0)
    file.fail(`scatter[${Math.floor(odd / size)}][${odd % size}]`, "the matrix is not symmetric.");
  return { variables, responses, samples, weight, shift, remainder, scatter };
}
