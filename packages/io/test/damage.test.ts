import { tecator } from "@fixtures";
import { FoldwiseError } from "@foldwise/core";
import { expect, test } from "vitest";
import { delimited, read, transpose } from "./helpers.js";

const { x, y, axis, samples } = tecator();

/** Each form: its header rows, then its rows of data. */
function forms(count, width) {
  const spectra = x.slice(0, count).map((row) => row.slice(0, width));
  const at = axis.slice(0, width);
  const names = samples.slice(0, count);
  const named = spectra.map((row, i) => [names[i], y[i][0], ...row]);
  const letters = at.map((_, k) => "abcdefghijkl"[k].repeat(2));
  return {
    "axis header": [[["sample", "fat", ...at]], named],
    "X headers": [[["sample", "fat", ...at.map((value) => `X${value}`)]], named],
    "no sample names": [[["fat", ...at]], named.map((row) => row.slice(1))],
    "named variables": [[letters], spectra],
    "named samples and variables": [[["id", "fat", ...letters]], named],
    "no header": [[], spectra],
    "names but no header": [[], named],
    columns: [[["nm", ...names]], transpose([at, ...spectra])],
    "two columns": [[], transpose([axis.slice(0, count), x[0].slice(0, count)])],
  };
}

const damages = {
  text: (row, j) => row.with(j, "oops"),
  infinity: (row, j) => row.with(j, "-Inf"),
  gap: (row, j) => row.with(j, ""),
  cut: (row, j) => row.slice(0, Math.max(j, 1)),
  extra: (row, j) => row.toSpliced(j, 0, 1.5),
};

test.each([
  [6, 3],
  [12, 12],
])("no damage to one cell of %i spectra of %i points changes the shape in silence", async (count, width) => {
  const silent = [];
  for (const [form, [header, rows]] of Object.entries(forms(count, width))) {
    const shape = ({ spectra }) => `${spectra?.rows} × ${spectra?.columns}`;
    const whole = shape(await read(delimited([...header, ...rows])));
    for (const [kind, damage] of Object.entries(damages)) {
      for (const i of [0, 1, rows.length - 1]) {
        for (const j of rows[i].keys()) {
          const table = await read(delimited([...header, ...rows.with(i, damage(rows[i], j))])).catch(
            (error) => {
              expect(error).toBeInstanceOf(FoldwiseError);
            },
          );
          if (table && shape(table) !== whole && table.warnings.length === 0)
            silent.push(`${form}: ${kind} at ${i}, ${j} gives ${shape(table)}`);
        }
      }
    }
  }
  expect(silent).toEqual([]);
});
