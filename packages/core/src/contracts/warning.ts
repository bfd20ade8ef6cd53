/** Something the user should know about a result that is nonetheless usable. */
export interface Warning {
  /** Stable, like an error's. */
  readonly code: string;
  readonly message: string;
  /** The first component count affected, if the warning concerns only part of the path. */
  readonly components?: number;
}
