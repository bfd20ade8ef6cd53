import type { Matrix } from "@foldwise/core";
import { allocate, checkLimit, LIMITS, STREAM_ADVICE } from "../limits.js";

const LARGEST_BLOCK = 1 << 22;

/** Collects an unknown number of rows in blocks, so that each value is copied once. */
export class RowStore {
  private readonly blocks: Float64Array[] = [];
  private block = new Float64Array(0);
  private offset = 0;
  private capacity = 0;

  constructor(
    private readonly file: string,
    private readonly columns: number,
  ) {}

  nextRow(): Float64Array {
    const { columns } = this;
    if (this.offset + columns > this.block.length) {
      checkLimit(
        this.file,
        this.capacity + columns,
        LIMITS.values,
        "values or more to hold in memory",
        STREAM_ADVICE,
      );
      const rows = Math.ceil(Math.min(Math.max(this.capacity, 4096), LARGEST_BLOCK) / columns);
      this.block = new Float64Array(rows * columns);
      this.blocks.push(this.block);
      this.capacity += this.block.length;
      this.offset = 0;
    }
    this.offset += columns;
    return this.block.subarray(this.offset - columns, this.offset);
  }

  /** The first `rows` rows. Empties the store. */
  toMatrix(rows: number): Matrix {
    const matrix = allocate(this.file, rows, this.columns);
    for (let offset = 0; offset < matrix.data.length; ) {
      const block = this.blocks.shift() as Float64Array;
      matrix.data.set(block.subarray(0, matrix.data.length - offset), offset);
      offset += block.length;
    }
    return matrix;
  }
}
