import type { Backend, Method } from "@foldwise/core";

/** Work in numbered pieces that any thread can do. Input and results must survive being posted. */
export interface Job<Input, Result> {
  /** By which a worker finds it. */
  readonly name: string;
  start(input: Input, backend: Backend, methods: readonly Method[]): (piece: number) => Result;
}
