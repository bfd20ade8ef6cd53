import { DataError } from "./errors.js";
import type { Matrix } from "./matrix.js";

export interface GemmOptions {
  /** Use Aᵀ in place of A. Default false. */
  readonly transposeA?: boolean;
  /** Use Bᵀ in place of B. Default false. */
  readonly transposeB?: boolean;
  /** Add to C instead of overwriting it. Default false. */
  readonly accumulate?: boolean;
}

export interface SyrkOptions {
  /** Form AAᵀ, the products of the rows, instead of AᵀA. Default false. */
  readonly ofRows?: boolean;
  /** Add to C instead of overwriting it. Default false. */
  readonly accumulate?: boolean;
}

/** The two products that everything heavy is built from. C must not overlap A or B. */
export interface Backend {
  readonly name: string;
  /** Rough speed on one core, as a multiple of the WebAssembly kernels'. It steers the choice of route. */
  readonly speed: number;
  /** URL of a module whose `loadBackend()` gives a worker thread this backend. Built-in ones need none. */
  readonly module?: string;
  /** C = A·B. */
  gemm(a: Matrix, b: Matrix, c: Matrix, options?: GemmOptions): void;
  /** The upper triangle of C = AᵀA. What is left below the diagonal is unspecified. */
  syrk(a: Matrix, c: Matrix, options?: SyrkOptions): void;
}

/** C (m × n) = A (m × k) · B (k × n), each after its transposition. No size is zero. */
export interface Product extends Required<GemmOptions> {
  readonly a: Matrix;
  readonly b: Matrix;
  readonly c: Matrix;
  readonly m: number;
  readonly n: number;
  readonly k: number;
  /** A and B are one matrix, and only the upper triangle of C is wanted. */
  readonly symmetric: boolean;
}

export interface BackendDefinition extends Pick<Backend, "name" | "speed" | "module"> {
  compute(product: Product): void;
}

/** Puts the shape checks and the empty cases in front of a kernel, which may then trust its sizes. */
export function defineBackend({ compute, ...identity }: BackendDefinition): Backend {
  function run(a: Matrix, b: Matrix, c: Matrix, options: GemmOptions, symmetric: boolean): void {
    const { transposeA = false, transposeB = false, accumulate = false } = options;
    const [m, k] = transposeA ? [a.columns, a.rows] : [a.rows, a.columns];
    const [depth, n] = transposeB ? [b.columns, b.rows] : [b.rows, b.columns];
    if (k !== depth || c.rows !== m || c.columns !== n) {
      throw new DataError(`Cannot multiply ${m} × ${k} by ${depth} × ${n} into ${c.rows} × ${c.columns}.`);
    }
    for (const { rows, columns, data } of [a, b, c]) {
      if (data.length !== rows * columns) {
        throw new DataError(`A ${rows} × ${columns} matrix cannot hold ${data.length} values.`);
      }
    }
    if (m > 0 && n > 0 && k > 0) compute({ a, b, c, m, n, k, transposeA, transposeB, accumulate, symmetric });
    else if (!accumulate) c.data.fill(0);
  }
  return {
    ...identity,
    gemm: (a, b, c, options = {}) => run(a, b, c, options, false),
    syrk: (a, c, { ofRows = false, accumulate } = {}) =>
      run(a, a, c, { transposeA: !ofRows, transposeB: ofRows, accumulate }, true),
  };
}
