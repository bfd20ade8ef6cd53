// The first 14 samples of outliers.csv are outliers, whose squared errors make the mean look best.
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "./run.js";

const { folder, run, ok, json, read } = workspace();
cpSync(new URL("./figures/outliers.csv", import.meta.url), `${folder}/outliers.csv`);
const OUTLIERS = Array.from({ length: 14 }, (_, i) => `s${i}`).join(", ");
const DATA = "outliers.csv --y y --folds 3";
const rejected = ({ facts }) => facts.find(({ label }) => label === "Rejected samples").value;

test.each(["robust-fpls", "robust-sparse-fpls"])(
  "fit saves the count that %s chose, and rejects the outliers",
  async (method) => {
    const fit = await json(`fit ${DATA} --method ${method} --out model.json`);
    expect([fit.selected, fit.countBy, rejected(fit)]).toEqual([0, "method", OUTLIERS]);
    expect(fit.components).toBeGreaterThan(0);
    expect(fit.warnings.join()).not.toContain("that is the one selected");
    expect(fit.warnings.join()).toContain(`the count that ${method} chose`);
  },
);

test("fit, search and their reports keep the same count, and say whose it is", async () => {
  const method = "--method robust-fpls(basisSize=10)";
  expect(await ok(`fit ${DATA} ${method} --out fit.json --report fit.html`)).toMatch(
    /^ +3 .*← the method's own choice$/m,
  );
  const { stdout, stderr } = await run(
    `search ${DATA} ${method} --preprocess none --out search.json --report search.html`,
  );
  expect(stdout).toContain("robust-fpls chose 3 components by its own measure");
  expect(stderr).not.toContain("that is the one selected");
  expect(await ok("predict search.json outliers.csv")).toBe(await ok("predict fit.json outliers.csv"));
  await ok(`cv ${DATA} ${method} --report cv.html`);
  for (const page of ["fit.html", "search.html", "cv.html"].map(read)) {
    expect(page).toMatch(/3 \(the method.{1,6}s own choice\)/);
    expect(page.match(/<ul class="warnings">.*?<\/ul>/s)[0]).not.toContain("that is the one selected");
  }
});

test("a given count stands, and a method without a measure of its own takes the cross-validated one", async () => {
  const given = await json(`fit ${DATA} --method robust-fpls --components 3 --out model.json`);
  expect([given.components, given.countBy, rejected(given)]).toEqual([3, "given", OUTLIERS]);
  const plain = await json(`fit ${DATA} --method functional-pls --out model.json`);
  expect([plain.components, plain.countBy]).toEqual([plain.selected, "validation"]);
});
