// What passes between the main thread and a worker.
import {
  BackendError,
  DataError,
  FoldwiseError,
  type Method,
  ModelFileError,
  type PluginSpec,
  type Progress,
  SettingError,
} from "@foldwise/core";

export interface PortableSpec extends PluginSpec {
  readonly module: string;
}

export interface PortableMethod {
  readonly steps: readonly PortableSpec[];
  readonly estimator: PortableSpec;
}

export interface Assignment {
  readonly job: string;
  readonly input: unknown;
  readonly methods: readonly PortableMethod[];
  readonly pieces: number;
  /** Shared by all threads: the next piece that nobody has claimed. */
  readonly counter: Int32Array;
}

export interface Order {
  readonly id: number;
  readonly backend: { readonly name: string; readonly module?: string };
  /** Absent when the worker is only to load the backend. */
  readonly assignment?: Assignment;
}

export type Report = { readonly id: number } & (
  | { readonly kind: "result"; readonly piece: number; readonly result: unknown }
  | { readonly kind: "error"; readonly piece: number; readonly error: PortableError }
  | { readonly kind: "progress"; readonly progress: Progress }
  /** It could not load the backend or a plugin, and has claimed nothing. */
  | { readonly kind: "unable"; readonly error: PortableError }
);

export interface PortableError {
  readonly code?: string;
  readonly message: string;
  readonly stack?: string;
  readonly warnings?: FoldwiseError["warnings"];
}

/** Undefined if any plugin does not say where a thread can import it. */
export function toPortableMethod({ steps, estimator }: Method): PortableMethod | undefined {
  const all = [estimator, ...steps];
  if (!all.every(({ info }) => info.module)) return undefined;
  const [first, ...rest] = all.map(({ name, settings, info }) => ({
    name,
    settings,
    module: info.module as string,
  }));
  return { estimator: first, steps: rest };
}

export function toPortableError(error: unknown): PortableError {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    code: error instanceof FoldwiseError ? error.code : undefined,
    message: error.message,
    stack: error.stack,
    warnings: error instanceof FoldwiseError ? error.warnings : undefined,
  };
}

/** Posting an error loses its class, by which callers tell bad input from a fault. */
export function fromPortableError({ code, message, stack, warnings }: PortableError): Error {
  const known = [DataError, SettingError, ModelFileError, BackendError].map((Class) => new Class(message));
  return Object.assign(
    known.find((error) => error.code === code) ?? new Error(message),
    { stack },
    warnings && { warnings },
  );
}
