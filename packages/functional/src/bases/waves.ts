import type { Domain } from "../checks.js";

/** Of Fourier function `index`, in radians per unit of the axis. */
export function angularFrequency([low, high]: Domain, index: number): number {
  return (2 * Math.PI * Math.ceil(index / 2)) / (high - low);
}

/** Fills `values` with the Fourier functions, or their derivatives, at `point`. */
export function waves(domain: Domain, point: number, derivative: number, values: Float64Array): void {
  const period = domain[1] - domain[0];
  values[0] = derivative === 0 ? Math.sqrt(1 / period) : 0;
  for (let j = 1; j < values.length; j++) {
    const frequency = angularFrequency(domain, j);
    const angle = frequency * (point - domain[0]);
    // A cosine is a sine a quarter turn on, and each derivative adds another.
    const quarters = (derivative + 1 - (j % 2)) % 4;
    const wave = quarters % 2 === 0 ? Math.sin(angle) : Math.cos(angle);
    values[j] = Math.sqrt(2 / period) * frequency ** derivative * (quarters < 2 ? wave : -wave);
  }
}
