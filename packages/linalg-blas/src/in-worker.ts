import type { Backend } from "@foldwise/linalg";
import { blasBackend } from "./blas-backend.js";

/** What `Backend.module` points to. Its URL names the library, so every thread uses the same one. */
export function loadBackend(): Backend {
  return blasBackend({ library: new URL(import.meta.url).searchParams.get("library") ?? undefined });
}
