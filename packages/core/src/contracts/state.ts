import type { Matrix } from "@foldwise/linalg";

export type StateValue = number | string | boolean | Float64Array | Matrix | readonly StateValue[] | State;

/** What a plugin learned, in a form the model file can hold. Every number must be finite. */
export interface State {
  readonly [field: string]: StateValue;
}

/** Reads a `State` back. A field that is missing or misshapen gives a `ModelFileError` with its path. */
export interface StateReader {
  has(field: string): boolean;
  number(field: string): number;
  integer(field: string, min: number, max?: number): number;
  boolean(field: string): boolean;
  text(field: string): string;
  texts(field: string, length?: number): string[];
  vector(field: string, length?: number): Float64Array;
  matrix(field: string, rows: number, columns: number): Matrix;
  object(field: string): StateReader;
  objects(field: string): StateReader[];
  /** Throws for a field that is well formed but wrong. */
  fail(field: string, problem: string): never;
}
