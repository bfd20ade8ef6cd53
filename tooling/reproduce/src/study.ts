/** One published figure beside ours. */
export interface Finding {
  readonly quantity: string;
  readonly published: string;
  readonly measured: string;
  readonly gate?: Gate;
}

/** The condition that the measured value must meet, in words, and whether it does. */
export interface Gate {
  readonly text: string;
  readonly met: boolean;
  /**
   * A known limit of the method, and the page that states it. It accounts for a miss only if this run bears that
   * out, so any other cause still fails.
   */
  readonly limit?: { readonly page: string; readonly explainsMiss: boolean };
}

export function verdictOf({ text, met, limit }: Gate): { text: string; fails: boolean } {
  if (met) return { text: `${text}: met`, fails: false };
  if (limit?.explainsMiss)
    return { text: `${text}: MISSED, by a limit stated in ${limit.page}`, fails: false };
  return { text: `${text}: MISSED`, fails: true };
}

export interface StudyContext {
  /** A folder with `data/`, for data sets that may not be redistributed. */
  readonly folder: string | undefined;
}

/** Every file in studies/ exports a list of these as `studies`. */
export interface Study {
  readonly name: string;
  readonly title: string;
  /** Yields the findings, or a text that says why the study cannot run here. */
  run(context: StudyContext): AsyncIterable<Finding | string> | Iterable<Finding | string>;
}
