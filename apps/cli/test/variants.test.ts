import { expect, test } from "vitest";
import { cells, parseCsv, workspace } from "./run";

const { write, read, ok, json, refuses } = workspace();
write("few.csv", cells().slice(0, 61));
const FEW = "few.csv --y fat --folds 3";

test.each(["kernel-pls", "penalized-pls", "spls", "ridge"])(
  "%s goes from a file to a report, a saved model and predictions",
  async (method) => {
    await ok(`fit ${FEW} --method ${method} --out m.json --report r.html`);
    // All that ridge says of itself is its coefficients, which stand with the variables.
    expect(read("r.html").includes("The fitted model")).toBe(method !== "ridge");
    const predicted = parseCsv(await ok("predict m.json few.csv")).slice(1);
    const squares = predicted.reduce((sum, [, value], row) => sum + (value - cells()[row + 1][2]) ** 2, 0);
    // The deviation of fat is about 13.
    expect(Math.sqrt(squares / 60)).toBeLessThan(4);
    expect(read("r.html")).toContain("T² and Q (fit)");
    expect(read("r.html").split("Coefficients: fat</").length - 1).toBe(method === "kernel-pls" ? 0 : 1);
    const [header, first] = cells();
    write("alien.csv", [header, first.map((cell, k) => (k === 50 ? Number(cell) + 0.5 : cell))]);
    expect(parseCsv(await ok("predict m.json alien.csv --diagnostics"))[1].at(-1)).toMatch(/^(q|both)$/);
  },
);

test("a model saved without components predicts, and says to fit it again for diagnostics", async () => {
  await ok(`fit ${FEW} --method ridge --out m.json`);
  const { space: _, ...earlier } = JSON.parse(read("m.json"));
  write("earlier.json", JSON.stringify(earlier));
  expect(await ok("predict earlier.json few.csv")).toBe(await ok("predict m.json few.csv"));
  await refuses("Fit it again", "predict earlier.json few.csv --diagnostics");
});

test("a search gives each method the flags that it has a setting for, and names a penalty as one", async () => {
  const line = `search ${FEW} --preprocess none --method pls|ridge --components 2 --seed 7`;
  const { candidates, failed } = await json(line);
  expect([candidates.map(({ method }) => method), failed]).toEqual([
    ["ridge(seed=7)", "pls(components=2)"],
    [],
  ]);
  expect(await ok(line)).toMatch(/Winner: ridge\(seed=7\), penalty \d/);
});

test.each(["kernel-pls(sigmas=[0.01,0.02])", "ridge(penalties=[1,0.5])"])(
  "%s says that its grid ended too early",
  async (method) => {
    expect((await json(`fit ${FEW} --method ${method} --out m.json`)).warnings.join()).toContain(
      "that was tried",
    );
  },
);

test("a count of ranking components beyond the data is lowered at once", async () => {
  await ok(`fit ${FEW} --method sensitivity-pls(rankComponents=1e9,resamples=2) --components 2 --out m.json`);
});

test("--components is exact for a method that would tune it, and a linear method writes its coefficients", async () => {
  expect(
    (await json(`fit ${FEW} --method penalized-pls --components 19 --out m.json --coefficients b.csv`))
      .components,
  ).toBe(19);
  const [header, ...rows] = parseCsv(read("b.csv"));
  const [first, second] = parseCsv(await ok("predict m.json few.csv")).slice(1);
  const gap = rows.reduce((sum, [, , slope], k) => sum + slope * (cells()[1][k + 4] - cells()[2][k + 4]), 0);
  expect([header, gap]).toEqual([
    ["response", "variable", "coefficient"],
    expect.closeTo(first[1] - second[1], 6),
  ]);
  await refuses(
    "--coefficients: kernel-pls has no coefficient",
    `fit ${FEW} --method kernel-pls --components 2 --out m.json --coefficients b.csv`,
  );
});
