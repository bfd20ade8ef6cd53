import { execFileSync } from "node:child_process";
import { testBackend } from "@fixtures/backend-suite";
import { defaultBackend, scalarBackend } from "@foldwise/linalg";
import { describe, expect, test } from "vitest";

describe("wasm", () => testBackend(defaultBackend));
describe("scalar", () => testBackend(() => scalarBackend));

test("WebAssembly SIMD is the default", () => {
  expect(defaultBackend().name).toBe("wasm");
});

test("a runtime without WebAssembly falls back to the scalar backend", () => {
  const script = `delete globalThis.WebAssembly;
    const { defaultBackend, multiply } = await import("@foldwise/linalg");
    console.log(defaultBackend().name, multiply([[1, 2]], [[3], [4]]).data[0]);`;
  const cwd = new URL("..", import.meta.url);
  expect(
    execFileSync(process.execPath, ["--input-type=module", "-e", script], { cwd, encoding: "utf8" }),
  ).toBe("scalar 11\n");
});

test("without WebAssembly the eigenvectors are the same", () => {
  const solve = `const { symmetricEigen } = await import("@foldwise/linalg/toolkit");
    const data = Float64Array.from({ length: 49 }, (_, i) => Math.sin((1 + (i % 7)) * (1 + Math.floor(i / 7))));
    console.log(JSON.stringify([...symmetricEigen({ rows: 7, columns: 7, data }).vectors.data]));`;
  const cwd = new URL("..", import.meta.url);
  const [simd, scalar] = ["", "delete globalThis.WebAssembly;"].map((before) =>
    JSON.parse(
      execFileSync(process.execPath, ["--input-type=module", "-e", before + solve], {
        cwd,
        encoding: "utf8",
      }),
    ),
  );
  for (const [i, value] of simd.entries()) expect(scalar[i]).toBeCloseTo(value, 12);
});
