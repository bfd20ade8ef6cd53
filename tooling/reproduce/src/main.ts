// pnpm reproduce [--data FOLDER] [NAME…]: prints published beside measured values, and exits 1 if a gate is
// missed for any cause but a stated limit of the method.
import { readdirSync } from "node:fs";
import { parseArgs } from "node:util";
import { type Study, verdictOf } from "./study.js";

const { values, positionals: wanted } = parseArgs({
  options: { data: { type: "string" } },
  allowPositionals: true,
});
const folder = new URL("./studies/", import.meta.url);
const files = readdirSync(folder).filter((name) => name.endsWith(".js"));
const all: Study[] = (await Promise.all(files.map((name) => import(new URL(name, folder).href)))).flatMap(
  ({ studies }) => studies,
);

/** "real" stands for every study whose name ends in it: the quick ones on real data. */
const matches = (study: Study, name: string): boolean =>
  study.name === name || (name === "real" && study.name.endsWith("-real"));
const unknown = wanted.find((name) => !all.some((study) => matches(study, name)));
if (unknown) {
  console.error(`There is no study "${unknown}"; there are ${all.map(({ name }) => name).join(", ")}.`);
  process.exit(2);
}

console.log("| Study | Quantity | Published | Measured | Gate |\n|---|---|---|---|---|");
for (const study of all.filter((one) => wanted.length === 0 || wanted.some((name) => matches(one, name)))) {
  for await (const finding of study.run({ folder: values.data })) {
    if (typeof finding === "string") {
      console.log(`| ${study.title} | Not run: ${finding} | | | |`);
      continue;
    }
    const { quantity, published, measured, gate } = finding;
    const verdict = gate && verdictOf(gate);
    console.log(`| ${study.title} | ${quantity} | ${published} | ${measured} | ${verdict?.text ?? ""} |`);
    if (verdict?.fails) process.exitCode = 1;
  }
}
