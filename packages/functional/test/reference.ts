import { readFileSync } from "node:fs";

export const reference = JSON.parse(readFileSync(new URL("./fixtures/curves.json", import.meta.url), "utf8"));
