import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { preprocessorContract } from "@foldwise/core/testing";
import { describe, expect, test } from "vitest";
import { quotient } from "../dist/quotient-plugin.js";

test("the Tecator example runs on the SIMD path", () => {
  const output = execFileSync(
    process.execPath,
    [fileURLToPath(new URL("../dist/tecator.js", import.meta.url))],
    { encoding: "utf8" },
  );
  expect(output).toMatch(/10 +2\.7912 +1\.9929[\s\S]*backend wasm/);
});

describe("the example plugin", () => {
  for (const { name, run } of preprocessorContract(quotient)) test(name, run);
});
