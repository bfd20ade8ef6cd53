import type { Matrix } from "@foldwise/core";

export interface EvaluateOptions {
  /** 0, the default, for the functions themselves. */
  readonly derivative?: number;
}

/** A finite set of functions on an interval. */
export interface Basis {
  /** The number of functions. */
  readonly size: number;
  /** The interval, both ends included. */
  readonly domain: readonly [number, number];
  /** One row for each point and one column for each function. A point outside the domain is refused. */
  evaluate(points: ArrayLike<number>, options?: EvaluateOptions): Matrix;
}
