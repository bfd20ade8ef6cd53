import type { Backend } from "@foldwise/core";
import { defaultBackend } from "@foldwise/linalg";
import { blasBackend } from "@foldwise/linalg-blas";
import { kernelPls } from "@foldwise/pls-kernel";
import { crossValidate } from "@foldwise/validate";
import { mixtures } from "../inputs.js";
import { backendNames, type Context, medianOf, seconds, startTable } from "../measure.js";

const [VARIABLES, COMPONENTS, SIGMA] = [200, 20, 4];

interface Share {
  readonly total: number;
  readonly inProducts: number;
}

/** The seconds that `action` takes, and those of them that it spends in the backend. */
async function share(backend: Backend, action: (backend: Backend) => unknown): Promise<Share> {
  let inProducts = 0;
  const timed =
    <Arguments extends unknown[]>(product: (...given: Arguments) => void) =>
    (...given: Arguments): void => {
      const started = performance.now();
      product(...given);
      inProducts += (performance.now() - started) / 1000;
    };
  const started = performance.now();
  await action({ ...backend, gemm: timed(backend.gemm), syrk: timed(backend.syrk) });
  return { total: (performance.now() - started) / 1000, inProducts };
}

export async function kernelShares({ runs }: Context): Promise<void> {
  const [data] = mixtures(3000, VARIABLES);
  const given = kernelPls({ sigma: SIGMA, components: COMPONENTS });
  const tasks: [string, (backend: Backend) => unknown][] = [
    ["Fit, width given", (backend) => given.fit(data, { backend })],
    ["10 folds, width given", (backend) => crossValidate(given, data, { backend, threads: 1 })],
    ["Fit, width and count tuned", (backend) => kernelPls().fit(data, { backend })],
  ];
  const row = startTable(`Kernel PLS, 3000 × ${VARIABLES}, ${COMPONENTS} components, one thread`, [
    "Task",
    "Backend",
    "Time",
    "In GEMM and SYRK",
  ]);
  for (const backend of [defaultBackend(), ...(backendNames().includes("blas") ? [blasBackend()] : [])]) {
    for (const [name, task] of tasks) {
      const { total, inProducts } = await medianOf(
        runs,
        () => share(backend, task),
        (result) => result.total,
      );
      row(name, backend.name, seconds(total), `${Math.round((100 * inProducts) / total)}%`);
    }
  }
}
