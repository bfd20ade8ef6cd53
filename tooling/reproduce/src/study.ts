/** One published figure beside ours. */
export interface Finding {
  readonly quantity: string;
  readonly published: string;
  readonly measured: string;
  /** The condition that the measured value must meet, in words, and whether it does. */
  readonly gate?: { readonly text: string; readonly met: boolean };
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
