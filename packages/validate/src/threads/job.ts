import type { Backend, Method, Progress } from "@foldwise/core";

/** Work in numbered pieces that any thread can do. Input and results must survive being posted. */
export interface Job<Input, Result> {
  /** By which a worker finds it. */
  readonly name: string;
  /** Only the calling thread gets the signal; a worker is stopped instead. */
  start(
    input: Input,
    backend: Backend,
    methods: readonly Method[],
    signal?: AbortSignal,
    onProgress?: (progress: Progress) => void,
  ): (piece: number) => Result | Promise<Result>;
}
