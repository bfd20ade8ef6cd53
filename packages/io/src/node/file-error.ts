import { DataError } from "@foldwise/core";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  EBUSY: "another program has it open",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

/** Runs a file operation, turning the system's errors into ours. */
export async function onFile<T>(verb: "read" | "write", path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (!code || !/^E[A-Z]+$/.test(code)) throw cause;
    throw new DataError(`Cannot ${verb} ${path}: ${REASONS[code] ?? message}.`, { cause });
  }
}
