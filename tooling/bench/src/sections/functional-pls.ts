import type { DataInput, Method } from "@foldwise/core";
import { functionalPls } from "@foldwise/functional-pls";
import { pls } from "@foldwise/pls";
import { crossValidate, leaveOneOut } from "@foldwise/validate";
import { mixtures } from "../inputs.js";
import { type Context, medianOf, seconds, startTable, times } from "../measure.js";

const COMPONENTS = 20;
const CASES = [
  { rows: 215, variables: 100, scale: "none" },
  { rows: 10_000, variables: 500, scale: "none" },
  { rows: 2000, variables: 500, scale: "x" },
  { rows: 300, variables: 4000, scale: "none" },
] as const;

async function timeLeaveOneOut(method: Method, data: DataInput): Promise<{ seconds: number; route: string }> {
  const started = performance.now();
  const { route } = await crossValidate(method, data, { folds: leaveOneOut(), threads: 1 });
  return { seconds: (performance.now() - started) / 1000, route };
}

export async function functionalPlsCost({ runs }: Context): Promise<void> {
  const row = startTable(`Leave-one-out on an uneven grid, ${COMPONENTS} components, one thread`, [
    "Size",
    "Scaled",
    "Route",
    "PLS",
    "Functional PLS",
    "Ratio",
  ]);
  for (const { rows, variables, scale } of CASES) {
    const [block] = mixtures(rows, variables);
    // Wavelengths of even wavenumbers: the last step is six times the first.
    const data = {
      ...block,
      axis: Array.from({ length: variables }, (_, k) => 1e7 / (10_000 - (6000 * k) / variables)),
    };
    const methods = [pls, functionalPls].map((plugin) => plugin({ components: COMPONENTS, scale }));
    // They share their code, so without this the first to run would pay for compiling it.
    for (const method of methods) await timeLeaveOneOut(method, data);
    const time = (method: Method): ReturnType<typeof timeLeaveOneOut> =>
      medianOf(
        runs,
        () => timeLeaveOneOut(method, data),
        (result) => result.seconds,
      );
    const [plain, functional] = [await time(methods[0]), await time(methods[1])];
    const ratio = times(functional.seconds / plain.seconds);
    row(
      `${rows} × ${variables}`,
      scale,
      functional.route,
      seconds(plain.seconds),
      seconds(functional.seconds),
      ratio,
    );
  }
}
