import { execFileSync } from "node:child_process";
import { testBackend } from "@fixtures/backend-suite";
import { blas } from "@fixtures/blas";
import { BackendError } from "@foldwise/linalg";
import { blasBackend } from "@foldwise/linalg-blas";
import { describe, expect, test } from "vitest";

describe.skipIf(!blas)("blas", () => {
  testBackend(blasBackend);

  test.skipIf(process.platform !== "linux")(
    "it starts no threads of its own and restores the environment",
    () => {
      const script = `import { readdirSync } from "node:fs";
      import { multiply, zeros } from "@foldwise/linalg";
      import { blasBackend } from "@foldwise/linalg-blas";
      const threads = () => readdirSync("/proc/self/task").length;
      const before = threads();
      multiply(zeros(400, 400), zeros(400, 400), { backend: blasBackend() });
      console.log(threads() - before, process.env.OPENBLAS_NUM_THREADS);`;
      const options = {
        cwd: new URL("..", import.meta.url),
        env: { ...process.env, OPENBLAS_NUM_THREADS: "4" },
        encoding: "utf8",
      };
      expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], options)).toBe("0 4\n");
    },
  );
});

test("a missing library is an error that says what to install", () => {
  const load = () => blasBackend({ library: "libno-such-blas.so" });
  expect(load).toThrow(BackendError);
  expect(load).toThrow(/libno-such-blas.*apt install libopenblas0-pthread/);
});
