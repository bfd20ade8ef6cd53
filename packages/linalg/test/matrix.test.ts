import {
  DataError,
  gram,
  multiply,
  rowRange,
  selectRows,
  toMatrix,
  toRows,
  transpose,
} from "@foldwise/linalg";
import { toMlMatrix } from "@foldwise/linalg/ml-matrix";
import { MatrixTransposeView, Matrix as MlMatrix } from "ml-matrix";
import { expect, test } from "vitest";

const rows = [
  [1, 2, 3],
  [4, 5, 6],
];

test("rows, ml-matrix and its views come in, and ml-matrix goes out", () => {
  const flat = { rows: 2, columns: 3, data: Float64Array.of(1, 2, 3, 4, 5, 6) };
  expect(toMatrix(rows)).toEqual(flat);
  expect(toMatrix(new MlMatrix(rows))).toEqual(flat);
  expect(toMatrix(new MatrixTransposeView(new MlMatrix(rows)))).toEqual(transpose(flat));
  expect(toMatrix(flat)).toBe(flat);
  expect(toMlMatrix(flat).to2DArray()).toEqual(rows);
});

test.each([
  [[[1, 2], [3]], "x, row 2: has 1 values but row 1 has 2"],
  [[[1, "2"]], 'x, row 1, column 2: expected a number, received the text "2"'],
  [[[1, null]], "row 1, column 2"],
  [[1, 2], "x, row 1: expected an array of numbers"],
  [{ rows: 2, columns: 2, data: new Float64Array(3) }, "hold 3 values"],
  [undefined, "must be an array of rows"],
])("%j is refused with its place", (input, message) => {
  expect(() => toMatrix(input, "x")).toThrow(message);
  expect(() => toMatrix(input, "x")).toThrow(DataError);
});

test("products of small matrices can be checked by eye", () => {
  expect(toRows(multiply(rows, rows, { transposeB: true }))).toEqual([
    [14, 32],
    [32, 77],
  ]);
  expect(toRows(gram(rows, { ofRows: true }))).toEqual([
    [14, 32],
    [32, 77],
  ]);
  expect(toRows(gram(rows))).toEqual([
    [17, 22, 27],
    [22, 29, 36],
    [27, 36, 45],
  ]);
});

test("a row range is a view and a selection is a copy", () => {
  const matrix = toMatrix(rows);
  selectRows(matrix, [1, 0]).data[0] = -1;
  rowRange(matrix, 1, 2).data[1] = 0;
  expect(toRows(matrix)).toEqual([
    [1, 2, 3],
    [4, 0, 6],
  ]);
});
