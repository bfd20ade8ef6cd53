import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { preprocessorContract } from "@foldwise/core/testing";
import { describe, expect, test } from "vitest";
import { quotient } from "../dist/quotient-plugin.js";

test("the Tecator example blends to a test error below 0.65, where plain PLS has more than 2", () => {
  const output = execFileSync(
    process.execPath,
    [fileURLToPath(new URL("../dist/tecator.js", import.meta.url))],
    { encoding: "utf8" },
  );
  const [, blended, plain] = /On 43 test spectra +(\S+) +(\S+)/.exec(output).map(Number);
  expect([blended < 0.65, plain > 2]).toEqual([true, true]);
});

describe("the example plugin", () => {
  for (const { name, run } of preprocessorContract(quotient)) test(name, run);
});
