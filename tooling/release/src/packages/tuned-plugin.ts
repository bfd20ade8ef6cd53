// The manual's tuned method, word for word, in a package outside the checkout.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../run.js";

const MANUAL = new URL("../../../../docs/plugins.md", import.meta.url);

export async function checkTunedPlugin(command: string, outside: string): Promise<string> {
  const folder = join(outside, "tuned");
  const [, source] = /^```js my-ridge\.mjs\n(.*?)^```$/ms.exec(readFileSync(MANUAL, "utf8")) ?? [];
  writeFileSync(join(folder, "my-ridge.mjs"), source);
  const foldwise = (line: string): Promise<string> =>
    run([command, ...line.split(" "), "--plugin", "./my-ridge.mjs"], folder);

  const fit = "fit ../tecator.csv --y fat --group water --method my-ridge --threads 2";
  const { split, threads, facts, warnings } = JSON.parse(
    await foldwise(`${fit} --out model.json --report report.html --json`),
  );
  assert.match(split, /groups whole/);
  assert.deepEqual(facts[0], { label: "penalty, by inner cross-validation", value: 1e-5 });
  assert.match(warnings.join(), /The best penalty, 1e-5, is the smallest that was tried/);
  assert.doesNotMatch(warnings.join(), /Fewer threads were used/);
  assert.match(readFileSync(join(folder, "report.html"), "utf8"), /Choice of penalty/);
  assert.match(
    await foldwise("predict model.json ../tecator.csv --diagnostics"),
    /t2,t2_limit,q,q_limit,exceeds/,
  );
  return `${source.split("\n").length - 1} lines, ${threads} threads`;
}
