import { auto, blend } from "@foldwise/auto";
import { createRandom } from "@foldwise/core";
import { kFold, labelledFolds } from "@foldwise/validate";
import { expect, test } from "vitest";
import { curved, mixtures, straight } from "./spectra.js";

const ONE = { threads: 1 };
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const data = mixtures(1, 110, curved);

test("default members that a flat spectrum breaks are counted, with the row", async () => {
  const { warnings } = await auto({ ...data, x: data.x.with(3, Array(48).fill(1)) }, ONE);
  expect(warnings.find(({ code }) => code === "CANDIDATES_FAILED").message).toMatch(
    /^4 of the default members failed.*"s3".*flat/,
  );
});

test("a class that lies in one fold is named", async () => {
  const y = data.y.map((value) => (value > 4 ? "high" : "low")).with(0, "rare");
  const { warnings } = await auto({ ...data, y }, ONE);
  expect(warnings.find(({ code }) => code === "CLASS_ABSENT").message).toMatch(/"rare"/);
});

test("an estimate that outer folds could not check is called optimistic", async () => {
  const few = mixtures(1, 5, straight);
  expect(codes(await auto(few, ONE))).toContain("ESTIMATE_OPTIMISTIC");
  const checked = await auto(few, { ...ONE, nested: true });
  expect(codes(checked)).not.toContain("ESTIMATE_OPTIMISTIC");
  expect(checked.plainNested.rmse[0]).toBeGreaterThan(checked.estimate.rmse[0]);
});

test("a placeholder in a row of weight 0 changes neither the members nor the suspects", async () => {
  const y = data.y.map((value, row) => 1 + value + (row === 5 ? 5 : 0));
  const weights = y.map((_, row) => Number(row > 0));
  const run = async (first) => (await auto({ ...data, y: y.with(0, first), weights }, ONE)).blends[0];
  const [sound, marked] = [await run(1), await run(-99999999)];
  expect(marked.tried).toBe(sound.tried);
  expect(marked.suspects.map(({ sample }) => sample)).toEqual(["s5"]);
});

test("replicates stay together in a given number of folds, but labelled folds are obeyed", async () => {
  const once = mixtures(11, 20, (_, noise) => noise);
  const random = createRandom(1);
  const thrice = (list) => list.flatMap((value) => [value, value, value]);
  const x = thrice(once.x).map((row) => row.map((value) => value + 1e-4 * random.normal()));
  const scans = { x, y: thrice(once.y) };
  const counted = await auto(scans, { ...ONE, folds: kFold({ folds: 3 }) });
  expect([counted.split, counted.blends[0].blended]).toEqual([
    "3 random folds, keeping 20 groups whole",
    false,
  ]);
  const labelled = await auto(scans, { ...ONE, folds: labelledFolds(x.map((_, row) => row % 3)) });
  expect(codes(labelled)).toContain("REPLICATES");
});

test("plain PLS comes with the errors of all the counts that were tried, and no advice to raise them", async () => {
  const { model, validation } = await auto(
    mixtures(1, 20, (_, noise) => noise),
    ONE,
  );
  expect([model.components, validation.maxComponents, validation.warnings]).toEqual([0, 17, []]);
});

test("a warning of the members' steps is given once", () => {
  const member = {
    preprocess: "savgol(window=7,spacing=uneven)",
    method: "pls",
    counts: [1],
    weights: [0.5],
  };
  const axis = data.axis.map((at, k) => (k > 44 ? at + 500 : at));
  expect(codes(blend({ members: [member, member] }).fit({ ...data, axis }))).toEqual(["HOLES_BRIDGED"]);
});

test("a response that is no class is not taken for one", async () => {
  const y = data.y.map(String).with(0, "n.d.");
  await expect(auto({ ...data, y })).rejects.toThrow(/110 classes in 110 rows/);
  await expect(auto(data, { classes: "yes" })).rejects.toThrow(/classes must be/);
});
