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
