import { type Matrix, rowRange } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import type { PlsProblem } from "./ikpls.js";
import { Arena, hasKernels } from "./routes/kernels.js";

/** Values in one panel: it stays in cache between its two uses. */
const PANEL_VALUES = 4096;

/** r ↦ Xᵀ(Xr) and tᵀt in one pass over the rows, which have `length` variables and are padded to an even width. */
export function rowOperator(rows: Matrix, length: number): PlsProblem["applyGram"] {
  const { columns, data } = rows;
  if (!hasKernels()) {
    return (rotation, out) => {
      let squares = 0;
      for (let start = 0; start < data.length; start += columns) {
        const score = dot(data, start, rotation, 0, length);
        addScaled(out, 0, score, data, start, length);
        squares += score * score;
      }
      return squares;
    };
  }
  const height = 4 * Math.ceil(PANEL_VALUES / columns / 4);
  const panels = Array.from({ length: Math.ceil(rows.rows / height) }, (_, p) =>
    rowRange(rows, p * height, Math.min((p + 1) * height, rows.rows)),
  );
  return (rotation, out) => {
    const arena = new Arena((height + 2) * (columns + 1));
    const [r, product, scores, panel] = [columns, columns, height, height * columns].map((size) =>
      arena.allocate(size),
    );
    const { heap } = arena;
    heap.set(rotation, r / 8);
    let squares = 0;
    for (const { rows: count, data: values } of panels) {
      heap.set(values, panel / 8);
      squares += arena.kernels.addGramProduct(product, panel, count, r, 8 * columns, scores);
    }
    out.set(heap.subarray(product / 8, product / 8 + length));
    return squares;
  };
}
