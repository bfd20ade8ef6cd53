import { type Backend, defaultBackend, rowRange, scalarBackend, zeros } from "@foldwise/linalg";
import { toMlMatrix } from "@foldwise/linalg/ml-matrix";
import { blasBackend } from "@foldwise/linalg-blas";
import { mixtures } from "../inputs.js";
import { backendNames, type Context, secondsOf, startTable } from "../measure.js";

const SIZE = 1000;

export function kernels({ runs }: Context): void {
  const [{ x }] = mixtures(SIZE, SIZE);
  const product = zeros(SIZE, SIZE);
  const rate = (operations: number, action: () => unknown): string =>
    (operations / secondsOf(2 * runs + 1, action) / 1e9).toFixed(1);
  const backends: Backend[] = [
    defaultBackend(),
    ...(backendNames().includes("blas") ? [blasBackend()] : []),
    scalarBackend,
  ];
  const row = startTable(`GFLOP/s on one core, ${SIZE} × ${SIZE}`, ["Backend", "GEMM", "SYRK"]);
  for (const backend of backends) {
    row(
      backend.name,
      rate(2 * SIZE ** 3, () => backend.gemm(x, x, product)),
      rate(SIZE ** 3, () => backend.syrk(x, product)),
    );
  }
  const [left, right] = [toMlMatrix(rowRange(x, 0, 100)), toMlMatrix(x)];
  row(
    "ml-matrix",
    rate(200 * SIZE ** 2, () => left.mmul(right)),
    "",
  );
}
