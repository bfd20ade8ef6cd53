import type { Matrix } from "@foldwise/linalg";

/** What a fit has to show beyond its predictions, as plain data for reports and the command line. */
export interface Description {
  /** Short findings in reading order: a tuned setting, degrees of freedom, whether the fit converged. */
  readonly facts: readonly { readonly label: string; readonly value: string | number }[];
  readonly charts?: readonly Chart[];
  readonly surfaces?: readonly SurfaceChart[];
  readonly tables?: readonly DescriptionTable[];
}

export interface Chart {
  readonly title: string;
  /** One or two sentences on how to read it. */
  readonly note?: string;
  /** Where the values stand; if absent, at the preprocessed variables, along their axis. */
  readonly x?: { readonly label: string; readonly values: ArrayLike<number> };
  readonly yLabel: string;
  readonly series: readonly Series[];
}

/** A line, or points, of finite values. */
export interface Series {
  readonly name: string;
  readonly values: ArrayLike<number>;
  /** Where they stand, if not at the chart's `x`. */
  readonly at?: ArrayLike<number>;
  /** Shaded around the line. */
  readonly band?: { readonly lower: ArrayLike<number>; readonly upper: ArrayLike<number> };
  /** Draws points instead of a line; a list names each. */
  readonly points?: true | readonly string[];
}

/** A function of two variables, drawn in colours that part at 0. */
export interface SurfaceChart {
  readonly title: string;
  readonly note?: string;
  readonly x: { readonly label: string; readonly values: ArrayLike<number> };
  readonly y: { readonly label: string; readonly values: ArrayLike<number> };
  /** One row for each y and one column for each x. */
  readonly values: Matrix;
}

export interface DescriptionTable {
  readonly title: string;
  readonly note?: string;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

/** What the positions of a path stand for, where they are not component counts. */
export interface PathLabels {
  /** Such as "Penalty". */
  readonly name: string;
  /** One for each position from 1. */
  readonly labels: readonly string[];
}

export interface DescribeContext {
  readonly components: number;
  readonly responses: readonly string[];
  /** One for each preprocessed variable: its axis value, name or number. */
  readonly variables: readonly string[];
}
