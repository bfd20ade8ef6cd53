/** A family with its parameters set. ℓ = `constant` + the part that depends on the linear predictor η. */
export interface Density {
  constant(y: number, trials: number): number;
  /** Writes that part, u = ∂ℓ/∂η, w = −∂²ℓ/∂η² and ∂w/∂η to `out`. */
  at(y: number, link: number, trials: number, out: Float64Array): void;
  /** E y for one trial. It rises with η. */
  mean(link: number): number;
}

export interface Spread {
  readonly mean: number;
  readonly variance: number;
}

export interface Family {
  /** Of the link, for reports. */
  readonly linkName: string;
  /** A finite η whose mean is about this. */
  link(mean: number): number;
  /** What `allows` asks of a response, in words. */
  readonly support: string;
  allows(y: number, trials: number): boolean;
  /** w is the same at every point, whatever η is. */
  readonly constantWeights?: boolean;
  readonly parameters: readonly Parameter[];
  /** Maps free numbers, whose search starts at 0, to the parameters, given the response's spread. */
  natural(free: ArrayLike<number>, spread: Spread): number[];
  density(parameters: readonly number[]): Density;
}

export interface Parameter {
  readonly name: string;
  /** A given value lies strictly between these. */
  readonly above: number;
  readonly below: number;
  /** How far its free number may go from 0. */
  readonly reach: number;
}

export function positive(name: string, reach = 30): Parameter {
  return { name, above: 0, below: Number.POSITIVE_INFINITY, reach };
}

export function unbounded(name: string, reach: number): Parameter {
  return { ...positive(name, reach), above: Number.NEGATIVE_INFINITY };
}

export function write(
  out: Float64Array,
  value: number,
  score: number,
  weight: number,
  weightSlope: number,
): void {
  out[0] = value;
  out[1] = score;
  out[2] = weight;
  out[3] = weightSlope;
}
