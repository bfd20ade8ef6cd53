import { existsSync } from "node:fs";
import { join } from "node:path";
import type { StudyContext } from "../study.js";

/** `const path = yield* findData(context, "cookie.csv")` gives the path, or yields the reason and gives null. */
export function* findData({ folder }: StudyContext, name: string): Generator<string, string | null, unknown> {
  const path = folder && join(folder, "data", name);
  if (path && existsSync(path)) return path;
  yield `needs data/${name} under --data`;
  return null;
}
