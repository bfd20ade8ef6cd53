// Run in processes of their own, as users' programs are: a worker that lingered would keep one from ending.
import { execFile } from "node:child_process";
import { availableParallelism } from "node:os";
import { promisify } from "node:util";
import { expect, test } from "vitest";

async function run(body) {
  const script = `import { createRandom, pipeline } from "@foldwise/core";
    import { crossValidate, leaveOneOut } from "@foldwise/validate";
    import * as strangers from "./plugins/strangers.js";
    const random = createRandom(1);
    const x = Array.from({ length: 800 }, () => Array.from({ length: 4 }, random.normal));
    const data = { x, y: x.map(([a, b]) => a + b * b) };
    const validate = (method, options) =>
      crossValidate(method, data, { folds: leaveOneOut(), route: "refit", threads: 2, ...options });
    const failure = (promise) => promise.then(() => ({}), (error) => ({ name: error.name, message: error.message }));
    /** Tries until a worker has started in time to matter. */
    async function until(attempt, happened) {
      for (let tries = 0; ; tries++) {
        const result = await attempt();
        if (happened(result) || tries === 50) return result;
      }
    }
    console.log(JSON.stringify(await (async () => { ${body} })()));`;
  const options = { cwd: new URL(".", import.meta.url), timeout: 50_000 };
  return JSON.parse(
    (await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], options)).stdout,
  );
}

test("workers load a stranger's step and estimator, and change no bit of the result", async () => {
  const [one, two] = await run(`
    const method = pipeline([strangers.dropFirst(), strangers.overLargest()], strangers.ridge());
    const results = [await validate(method, { threads: 1 }), await until(() => validate(method), (cv) => cv.threads === 2)];
    return results.map((cv) => ({ ...cv, predictions: [...cv.predictions().data] }));`);
  expect(two).toEqual({ ...one, threads: 2 });
});

test.skipIf(availableParallelism() < 2)(
  "workers join in when the folds prove slower than estimated",
  async () => {
    const threads = await run(`
    const few = { x: x.slice(0, 300), y: data.y.slice(0, 300) };
    const method = strangers.troubled();
    return (await crossValidate(method, few, { folds: leaveOneOut(), route: "refit" })).threads;`);
    expect(threads).toBeGreaterThan(1);
  },
);

test("a plugin that names no module stays on this thread", async () => {
  expect(await run("return validate(strangers.localRidge());")).toMatchObject({ threads: 1, warnings: [] });
});

test("a module that a worker cannot import gives a warning and the right result", async () => {
  const [lost, local] = await run(`
    return [await until(() => validate(strangers.lostRidge()), (cv) => cv.warnings.length > 0), await validate(strangers.localRidge())];`);
  expect(lost.warnings).toMatchObject([{ code: "THREADS_UNAVAILABLE" }]);
  expect(lost.rmsecv).toEqual(local.rmsecv);
});

test.each([
  ["exit", "BackendError", /A worker thread died: it exited with code 3/],
  ["throw", "Error", /a bug in the plugin/],
  ["bad-data", "DataError", /^Fold \d+: the plugin objects/],
])("a worker's %s is an error, not a hang, and the next run works", async (fault, name, message) => {
  const [error, next] = await run(
    `return [await failure(validate(strangers.troubled({ fault: "${fault}" }))), await validate(strangers.ridge())];`,
  );
  expect(error).toEqual({ name, message: expect.stringMatching(message) });
  expect(next.samples).toBe(800);
});

test("cancelling stops a worker in the middle of a fold", async () => {
  const error = await run(
    `return failure(validate(strangers.troubled({ fault: "spin" }), { signal: AbortSignal.timeout(1500) }));`,
  );
  expect(error.name).toBe("CancelledError");
});

test("an idle worker does not keep the process alive", async () => {
  const resources = await run(`
    await until(() => validate(strangers.ridge()), (cv) => cv.threads === 2);
    return process.getActiveResourcesInfo();`);
  expect(resources.filter((name) => ["MessagePort", "Timeout", "Worker"].includes(name))).toEqual([]);
});

test("runs at the same time do not disturb each other", async () => {
  const results = await run(
    `return (await Promise.all([1, 2, 3].map((threads) => validate(strangers.ridge(), { threads })))).map((cv) => cv.rmsecv);`,
  );
  expect(results).toEqual([results[0], results[0], results[0]]);
});
