import { open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { onFile } from "./file-error.js";

let written = 0;

/** Writes beside `path` and renames, so that it holds either its old content or all of the new. */
export function writeFileAtomic(path: string, content: string | Uint8Array): Promise<void> {
  return onFile("write", path, async () => {
    const old = await stat(path).catch(() => null);
    // A device or a pipe must be written to, not replaced; for a folder this fails with the reason.
    if (old && !old.isFile()) return writeFile(path, content);
    const target = old ? await realpath(path) : path;
    const unique = `${process.pid}-${Date.now()}-${written++}`;
    const temporary = join(dirname(target), `.${basename(target).slice(0, 50)}.${unique}.tmp`);
    const file = await open(temporary, "wx", old?.mode);
    try {
      await file.writeFile(content);
      await file.sync();
      await file.close();
      await rename(temporary, target);
    } catch (error) {
      await file.close();
      await rm(temporary, { force: true });
      throw error;
    }
  });
}
