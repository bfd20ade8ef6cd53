import { readFileSync } from "node:fs";
import type { Plugin } from "@foldwise/core";
import { pluginsIn } from "@foldwise/core/toolkit";

const manifest = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));

/** Those of every package that this one depends on. */
export const plugins: readonly Plugin[] = (
  await Promise.all(Object.keys(manifest.dependencies).map((name) => import(name)))
).flatMap(pluginsIn);
