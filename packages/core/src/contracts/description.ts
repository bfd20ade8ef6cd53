/** What a fit has to show beyond its predictions, as plain data for reports and the command line. */
export interface Description {
  /** Short findings in reading order: a tuned setting, degrees of freedom, whether the fit converged. */
  readonly facts: readonly { readonly label: string; readonly value: string | number }[];
  readonly charts?: readonly Chart[];
}

export interface Chart {
  readonly title: string;
  /** One or two sentences on how to read it. */
  readonly note?: string;
  /** Where the values stand; if absent, at the preprocessed variables, along their axis. */
  readonly x?: { readonly label: string; readonly values: ArrayLike<number> };
  readonly yLabel: string;
  /** One line each, of finite values. */
  readonly series: readonly { readonly name: string; readonly values: ArrayLike<number> }[];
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
