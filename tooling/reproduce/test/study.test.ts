import { expect, test } from "vitest";
import { verdictOf } from "../dist/study.js";

const limit = (explainsMiss) => ({ page: "docs/fpca.md", explainsMiss });

test.each([
  [true, limit(true), "below 1: met", false],
  [false, undefined, "below 1: MISSED", true],
  [false, limit(false), "below 1: MISSED", true],
  [false, limit(true), "below 1: MISSED, by a limit stated in docs/fpca.md", false],
])("a miss is always printed, and fails unless a stated limit explains it (%#)", (met, own, text, fails) => {
  expect(verdictOf({ text: "below 1", met, limit: own })).toEqual({ text, fails });
});
