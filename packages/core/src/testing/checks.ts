import { type Matrix, zeros } from "@foldwise/linalg";
import type { DataInput, DataSet } from "../contracts/data.js";
import type { Method, Model } from "../contracts/model.js";
import type { Plugin, PluginInfo, Settings } from "../contracts/plugin.js";
import { toDataSet } from "../data/data-set.js";
import { subset } from "../data/rows.js";
import { loadModel, saveModel } from "../model/model-file.js";
import { formatSpecs, parseSpecs } from "../plugins/spec-text.js";
import { createRandom } from "../random.js";

/** One promise of the contract, for any test runner: `for (const { name, run } of checks) test(name, run)`. */
export interface ContractCheck {
  readonly name: string;
  /** Throws if the promise is broken. */
  readonly run: () => void;
}

export interface ContractOptions<S> {
  readonly settings?: Partial<S>;
  /** Default: 24 smooth, positive spectra on 1000, 1002, …, 1078, with two responses or classes. */
  readonly data?: DataInput;
  /** For a sampler or a bootstrap: how far the order of the rows may move its predictions, as a share of the largest. */
  readonly monteCarloError?: number;
}

export function contractData(
  { data }: { readonly data?: DataInput },
  { classifies, accepts }: PluginInfo,
): DataSet {
  if (data) return toDataSet(data, { ...accepts, classifies });
  const random = createRandom(1);
  const axis = Array.from({ length: 40 }, (_, k) => 1000 + 2 * k);
  const amounts = Array.from({ length: 24 }, () => [1010, 1035, 1062].map(() => 0.5 + random.uniform()));
  const band = (at: number, centre: number): number => Math.exp(-(((at - centre) / 9) ** 2));
  const x = amounts.map(([a, b, c]) =>
    axis.map(
      (at) => 1 + a * band(at, 1010) + b * band(at, 1035) + c * band(at, 1062) + 0.02 * random.normal(),
    ),
  );
  const y = classifies
    ? amounts.map(([a, b]) => (a > b ? "first" : "second"))
    : amounts.map(([a, b, c]) => [10 * a + c, 5 * b]);
  return toDataSet({ x, y, axis }, { classifies });
}

export function expectClose(actual: Matrix, expected: Matrix, what: string, tolerance = 1e-9): void {
  if (actual.rows !== expected.rows || actual.columns !== expected.columns) {
    throw new Error(
      `${what}: ${actual.rows} × ${actual.columns} instead of ${expected.rows} × ${expected.columns}.`,
    );
  }
  const size = expected.data.reduce((largest, value) => Math.max(largest, Math.abs(value) || 0), 0);
  // Only the input, which is compared exactly, may have gaps.
  const bad = actual.data.findIndex(
    (value, i) =>
      !(
        Math.abs(value - expected.data[i]) <= tolerance * size ||
        (tolerance === 0 && Object.is(value, expected.data[i]))
      ),
  );
  if (bad >= 0)
    throw new Error(`${what}: entry ${bad} is ${actual.data[bad]} instead of ${expected.data[bad]}.`);
}

export function settingsChecks<S>(
  plugin: Plugin<S>,
  settingsOf: (given?: Partial<S>) => Settings,
  given?: Partial<S>,
): ContractCheck[] {
  const info: PluginInfo = plugin.info;
  return [
    {
      name: "describes itself and each of its settings",
      run() {
        const silent = [[info.name, info] as const, ...Object.entries(info.settings)].find(
          ([, { summary }]) => !summary,
        );
        if (silent) throw new Error(`${silent[0]} has no summary.`);
      },
    },
    {
      name: "accepts its own settings back from their text form",
      run() {
        const text = formatSpecs([{ name: info.name, settings: settingsOf(given) }]);
        const again = formatSpecs([
          { name: info.name, settings: settingsOf(parseSpecs(text)[0].settings as Partial<S>) },
        ]);
        if (again !== text) throw new Error(`${text} came back as ${again}.`);
      },
    },
  ];
}

/** What holds of any fitted method, observed through `output`: its predictions, or its preprocessed spectra. */
export function modelChecks(
  method: () => Method,
  plugins: readonly Plugin[],
  data: DataSet,
  output: (model: Model, data: DataSet) => Matrix,
): ContractCheck[] {
  const run = (): Matrix => output(method().fit(data), data);
  return [
    {
      name: "leaves its input unchanged",
      run() {
        const copy = subset(
          data,
          Array.from({ length: data.x.rows }, (_, row) => row),
        );
        output(method().fit(copy), copy);
        expectClose(copy.x, data.x, "x after fitting", 0);
        expectClose(copy.y, data.y, "y after fitting", 0);
      },
    },
    { name: "gives the same result twice", run: () => expectClose(run(), run(), "the second run", 0) },
    {
      name: "treats a row alone as it does in a batch",
      run() {
        const model = method().fit(data);
        const batch = output(model, data);
        const alone = zeros(batch.rows, batch.columns);
        for (let row = batch.rows - 1; row >= 0; row--)
          alone.data.set(output(model, subset(data, [row])).data, row * batch.columns);
        expectClose(alone, batch, "rows one at a time");
      },
    },
    {
      name: "keeps nothing of one fit in another",
      run() {
        const shared = method();
        const model = shared.fit(data);
        const before = output(model, data);
        shared.fit(
          subset(
            data,
            Array.from({ length: data.x.rows - 2 }, (_, row) => row + 2),
          ),
        );
        expectClose(output(model, data), before, "the first model after a second fit", 0);
      },
    },
    {
      name: "gives the same result after saving and loading",
      run() {
        const model = method().fit(data);
        expectClose(
          output(loadModel(saveModel(model), plugins), data),
          output(model, data),
          "the loaded model",
          1e-12,
        );
      },
    },
  ];
}
