import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import type { DataInput } from "@foldwise/core";
import { writeFileAtomic } from "@foldwise/io/node";
import { renderReport } from "@foldwise/report";
import type { Calibration } from "./calibration.js";
import { VERSION } from "./version.js";

export async function writeReport(
  path: string,
  { files, loaded, model, validation, search, warnings }: Calibration,
): Promise<void> {
  const values: Record<string, string> = { "Foldwise version": VERSION };
  if (files.length === 1 && (await stat(files[0])).isFile())
    values[`SHA-256 of ${basename(files[0])}`] = await checksum(files[0]);
  const html = renderReport({
    title: `Calibration of ${basename(files[0])}${files.length > 1 ? ` and ${files.length - 1} more` : ""}`,
    data: loaded.data as DataInput,
    model,
    validation,
    search,
    settings: { command: ["foldwise", ...process.argv.slice(2)].map(quote).join(" "), values },
    axisUnit: loaded.axisUnit,
    warnings,
  });
  await writeFileAtomic(path, html);
}

async function checksum(file: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(file)) hash.update(chunk);
  return hash.digest("hex");
}

/** For a POSIX shell. */
function quote(word: string): string {
  return /^[\w./:,=@%+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
