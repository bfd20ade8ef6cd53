// The groups that screening has let in, gathered so that a solver reads them in order. Memory is linear in P.
import { type Matrix, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { createScratch } from "@foldwise/linalg/toolkit";
import type { Products } from "../design/design.js";
import { keptGroups, type Solution } from "../path/solution.js";

const GROWTH = 1.5;
const [strips, residuals] = [createScratch(), createScratch()];

function resized(old: Matrix, rows: number, columns: number): Matrix {
  const matrix = zeros(rows, columns);
  for (let i = 0; i < old.rows; i++) matrix.data.set(rowOf(old, i), i * columns);
  return matrix;
}

/** Its matrices have room for more features than the `width` in use, and hold zeros there. */
export class WorkingSet {
  readonly products: Products;
  /** The members in order of arrival, and each one's first feature here; `starts` has one entry more. */
  readonly groups: number[] = [];
  readonly starts: number[] = [0];
  /** For each of all groups, its place among the members, or −1. */
  readonly places: Int32Array;
  /** Bᵀ and (ZᵀY)ᵀ: K × room. */
  values: Matrix;
  cross: Matrix;
  /** room × room. Given up past `mostGram` features, where a sweep costs less by the residuals. */
  gram: Matrix | null = zeros(0, 0);
  /** Zᵀ, room × n; unused where the whole of ZᵀZ is at hand. */
  features: Matrix;
  private readonly mostGram: number;

  constructor(products: Products, needsGram: boolean) {
    const { offsets, cross, gram, rows } = products;
    this.products = products;
    this.places = new Int32Array(offsets.length - 1).fill(-1);
    this.values = zeros(cross.columns, 0);
    this.cross = zeros(cross.columns, 0);
    this.features = zeros(0, gram || !rows ? 0 : rows.x.rows);
    this.mostGram = needsGram || gram ? Number.POSITIVE_INFINITY : 2 * this.features.columns;
  }

  get width(): number {
    return this.starts[this.groups.length];
  }

  add(groups: Iterable<number>): void {
    const { offsets, cross, gram, rows } = this.products;
    const [firstMember, firstFeature] = [this.groups.length, this.width];
    for (const group of groups) {
      this.starts.push(this.width + offsets[group + 1] - offsets[group]);
      this.places[group] = this.groups.push(group) - 1;
    }
    if (this.groups.length === firstMember) return;
    this.makeRoom();
    const sources = this.sources();
    const room = this.values.columns;
    for (let i = firstFeature; i < this.width; i++) {
      for (let k = 0; k < cross.columns; k++)
        this.cross.data[k * room + i] = cross.data[sources[i] * cross.columns + k];
    }
    if (rows && !gram) {
      const { rows: count, columns, data } = rows.x;
      for (let n = 0; n < count; n++) {
        for (let i = firstFeature; i < sources.length; i++)
          this.features.data[i * count + n] = data[n * columns + sources[i]];
      }
    }
    if (this.gram) this.extendGram(this.gram, firstFeature, sources);
  }

  /** Each feature's number among all. */
  private sources(): Int32Array {
    const sources = new Int32Array(this.width);
    for (const [place, group] of this.groups.entries()) {
      const start = this.starts[place];
      for (let i = start; i < this.starts[place + 1]; i++)
        sources[i] = this.products.offsets[group] + i - start;
    }
    return sources;
  }

  private makeRoom(): void {
    if (this.width > this.mostGram) this.gram = null;
    if (this.width <= this.values.columns) return;
    const room = Math.min(Math.ceil(GROWTH * this.width), this.products.cross.rows);
    this.values = resized(this.values, this.values.rows, room);
    this.cross = resized(this.cross, this.cross.rows, room);
    this.features = resized(this.features, room, this.features.columns);
    this.gram &&= resized(this.gram, room, room);
  }

  private extendGram({ columns: room, data }: Matrix, first: number, sources: Int32Array): void {
    const { gram: whole, backend } = this.products;
    const width = sources.length;
    const strip = strips(width - first, width);
    if (!whole)
      backend.gemm(rowRange(this.features, first, width), rowRange(this.features, 0, width), strip, {
        transposeB: true,
      });
    for (let i = first; i < width; i++) {
      for (let j = 0; j <= i; j++) {
        const value = whole
          ? whole.data[sources[i] * whole.columns + sources[j]]
          : strip.data[(i - first) * width + j];
        data[i * room + j] = value;
        data[j * room + i] = value;
      }
    }
  }

  /** Copies one member's coefficients to `out`, feature by feature, and says whether any is not 0. */
  read(place: number, out: Float64Array, at = 0): boolean {
    const { rows: responses, columns: room, data } = this.values;
    let kept = false;
    for (let i = this.starts[place], to = at; i < this.starts[place + 1]; i++) {
      for (let k = 0; k < responses; k++, to++) {
        out[to] = data[k * room + i];
        kept ||= out[to] !== 0;
      }
    }
    return kept;
  }

  /** Sets one member's coefficients to values + ratio·(values − earlier). */
  write(place: number, values: Float64Array, earlier = values, ratio = 0): void {
    const { rows: responses, columns: room, data } = this.values;
    for (let i = this.starts[place], from = 0; i < this.starts[place + 1]; i++) {
      for (let k = 0; k < responses; k++, from++)
        data[k * room + i] = values[from] + ratio * (values[from] - earlier[from]);
    }
  }

  /** Takes these coefficients, and lets their groups in. */
  load(solution: Solution): void {
    this.add(solution.groups.filter((group) => this.places[group] < 0));
    this.values.data.fill(0);
    for (const [group, { data }] of keptGroups(solution, this.products.offsets))
      this.write(this.places[group], data);
  }

  solution(converged: boolean): Solution {
    const responses = this.values.rows;
    const { data } = strips(this.width, responses);
    let rows = 0;
    const kept = Int32Array.from(this.groups)
      .sort()
      .filter((group) => {
        const place = this.places[group];
        if (!this.read(place, data, rows * responses)) return false;
        rows += this.starts[place + 1] - this.starts[place];
        return true;
      });
    return {
      groups: kept,
      values: { rows, columns: responses, data: data.slice(0, rows * responses) },
      converged,
    };
  }

  /** (Y − ZB)ᵀ, K × n, where the features are held. */
  residuals(out: Matrix): Matrix {
    const { y } = this.products.rows as { y: Matrix };
    this.products.backend.gemm(this.values, this.features, out);
    for (let k = 0; k < y.columns; k++) {
      for (let n = 0; n < y.rows; n++)
        out.data[k * y.rows + n] = y.data[n * y.columns + k] - out.data[k * y.rows + n];
    }
    return out;
  }

  /** Zᵀ(Y − ZB) for all features, P × K. */
  pulls(out: Matrix): void {
    const { gram, rows, cross, offsets, backend } = this.products;
    if (!gram) {
      const { x } = rows as { x: Matrix };
      backend.gemm(x, this.residuals(residuals(cross.columns, x.rows)), out, {
        transposeA: true,
        transposeB: true,
      });
      return;
    }
    const dense = residuals(cross.rows, cross.columns);
    dense.data.fill(0);
    for (const [place, group] of this.groups.entries())
      this.read(place, dense.data, offsets[group] * cross.columns);
    backend.gemm(gram, dense, out);
    for (let i = 0; i < out.data.length; i++) out.data[i] = cross.data[i] - out.data[i];
  }
}
