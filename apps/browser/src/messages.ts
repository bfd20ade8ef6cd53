// What the page and its worker say to each other. Each request ends with one reply that is not progress.
import type { Progress } from "@foldwise/core";

export type Request =
  | { readonly kind: "read"; readonly file: File }
  | { readonly kind: "validate"; readonly response: string }
  | { readonly kind: "cancel" };

export interface Result {
  readonly kind: "result";
  /** By component count, from 0. */
  readonly rmsecv: readonly number[];
  readonly selected: number;
  readonly backend: string;
  readonly warnings: readonly string[];
}

export type Reply =
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "table"; readonly samples: number; readonly responses: readonly string[] }
  | { readonly kind: "stopped"; readonly reason: string }
  | Result;
