/** Base of every error Foldwise raises on purpose. Programs may rely on `code`; messages may improve. */
export abstract class FoldwiseError extends Error {
  abstract readonly code: string;
}

/** The data cannot be used as given: a NaN, a ragged row, a wrong shape, an unreadable file. */
export class DataError extends FoldwiseError {
  override readonly name: string = "DataError";
  readonly code = "INVALID_DATA";
}

/** A backend or a worker thread is missing or has failed. */
export class BackendError extends FoldwiseError {
  override readonly name: string = "BackendError";
  readonly code = "BACKEND_FAILED";
}
