/** Work in numbered pieces that do not depend on each other, so that any thread may do any of them. */
export interface Pieces {
  /** For progress, such as "inner folds". */
  readonly stage: string;
  readonly count: number;
  /**
   * The result is plain data that depends on the piece alone, never on which pieces this thread did before it.
   * A long piece calls `pulse` now and then, which throws once the caller has cancelled.
   */
  run(piece: number, pulse: () => void): unknown;
}

/**
 * A computation that hands out its heavy work, and is resumed with the results in the pieces' order. A thread that helps
 * runs it again from the start with the results so far, so it must do the same every time.
 */
export type Piecewise<T> = Generator<Pieces, T, unknown[]>;
