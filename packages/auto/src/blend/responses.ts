import { DataError, type DataSet } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";

/** The data with one response, counted from 1; with all of them if it is undefined. */
export function forResponse(data: DataSet, response: number | undefined): DataSet {
  if (response === undefined) return data;
  if (response > data.y.columns)
    throw new DataError(`A member is for response ${response}, but there are only ${data.y.columns}.`);
  const y = columnsOf(data.y, { start: response - 1, size: 1 });
  return { ...data, y, responses: [data.responses[response - 1]], responseParts: null, classes: null };
}
