import type { Matrix, MatrixInput } from "@foldwise/linalg";

export type Label = string | number;

/** N spectra of K variables, as a caller gives them. Nothing given is ever changed. */
export interface SpectraInput {
  /** N × K, one spectrum a row. */
  readonly x: MatrixInput;
  /** K wavelengths, wavenumbers or times. */
  readonly axis?: ArrayLike<number> | null;
  /** K names, for variables that have no axis. */
  readonly variableNames?: readonly string[] | null;
  /** N sample names. */
  readonly samples?: readonly string[] | null;
  /** For rows taken from a larger table: each one's index there, so that messages name the right row. */
  readonly sourceRows?: ArrayLike<number> | null;
}

export interface DataInput extends SpectraInput {
  /** N × M, or N numbers for a single response. For a classifier: N labels, or one 0/1 column for each class. */
  readonly y: MatrixInput | ArrayLike<number> | readonly Label[];
  /** M response names. Default: "y", or "y1", "y2", … */
  readonly responses?: readonly string[] | null;
  /** N non-negative sample weights. Only their ratios matter; a row of weight 0 is predicted but never counted. */
  readonly weights?: ArrayLike<number> | null;
  /** N labels. Rows with the same label, such as repeated scans, stay on one side of every split. */
  readonly groups?: ArrayLike<Label> | null;
}

/** Checked spectra: shapes agree and every value is finite. */
export interface Spectra {
  readonly x: Matrix;
  readonly axis: Float64Array | null;
  readonly variableNames: readonly string[] | null;
  readonly samples: readonly string[] | null;
  readonly sourceRows: Float64Array | null;
}

/** Checked data, as plugins receive it. Its arrays may be the caller's own: never write to them. */
export interface DataSet extends Spectra {
  readonly y: Matrix;
  readonly responses: readonly string[];
  readonly weights: Float64Array | null;
  readonly groups: readonly Label[] | null;
  /** For a classifier: each row's class, as the column of `y` that holds its 1. `responses` names the classes. */
  readonly classes: Int32Array | null;
}

/** The columns of X, without the rows. */
export interface Layout {
  readonly variables: number;
  readonly axis: Float64Array | null;
}

/** Data whose spectra are too large to hold. Everything but X is in memory, N entries each. */
export interface StreamedData extends Omit<DataInput, "x"> {
  /** K. */
  readonly variables: number;
  /**
   * The rows of X in order, in blocks of any size; called once for each pass. A block is not used after
   * the next one is asked for, so its memory may be reused.
   */
  blocks(): AsyncIterable<MatrixInput> | Iterable<MatrixInput>;
}
