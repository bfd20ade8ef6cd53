// The preprocessing that suits an axis.
import { FoldwiseError, type Spectra } from "@foldwise/core";
import { evenStep, unbrokenPieces } from "@foldwise/linalg/toolkit";

export interface Chain {
  /** As `--preprocess` takes it. */
  readonly text: string;
  /** The best chain of each derivative goes on, because the three best of all are usually near copies. */
  readonly derivative: number;
}

export const RAW: Chain = { text: "none", derivative: 0 };

/** For spectra of up to `USUAL_POINTS`. Longer ones are sampled more densely, and get wider windows in proportion. */
const WINDOWS = [7, 15, 25, 45];
const USUAL_POINTS = 800;
/** A window covers at most this share of the spectrum. */
const WIDEST_SHARE = 1 / 4;
const LEAST_POINTS = 12;

export function after(chain: string, step: string): string {
  return chain === "none" || step === "none" ? (chain === "none" ? step : chain) : `${chain},${step}`;
}

/** The stretches of evenly or unevenly spaced points, or null if neighbouring columns are not neighbours on an axis. */
function piecesOf({ x, axis, variableNames, parts }: Spectra): Float64Array[] | null {
  if (parts || x.columns < LEAST_POINTS) return null;
  // Columns with neither values nor names, as in a .npy file, are taken for an even grid.
  if (!axis) return variableNames ? null : [new Float64Array(x.columns).map((_, k) => k)];
  try {
    return unbrokenPieces(axis).map(([start, end]) => axis.subarray(start, end));
  } catch (error) {
    if (error instanceof FoldwiseError) return null;
    throw error;
  }
}

export function isSpectrum(spectra: Spectra): boolean {
  return piecesOf(spectra) !== null;
}

export function chainsFor(spectra: Spectra): Chain[] {
  const pieces = piecesOf(spectra);
  const hasCurves = spectra.parts?.some(({ kind, size }) => kind === "curve" && size >= LEAST_POINTS);
  if (!pieces && !hasCurves) return [RAW];
  const filters: Chain[] = [RAW, { text: "detrend(order=2)", derivative: 0 }];
  // Named curves each get the default window, which shrinks to suit them.
  for (const settings of pieces ? windowsFor(pieces, spectra.x.columns) : [""]) {
    for (const derivative of [1, 2])
      filters.push({ text: `savgol(${settings}derivative=${derivative})`, derivative });
  }
  return ["none", "snv"].flatMap((scatter) =>
    filters.map((filter) => ({ ...filter, text: after(scatter, filter.text) })),
  );
}

function windowsFor(pieces: readonly Float64Array[], points: number): string[] {
  const stretch = Math.max(1, points / USUAL_POINTS);
  const suited = WINDOWS.map((window) => 2 * Math.round((window * stretch - 1) / 2) + 1).filter(
    (window) => window <= WIDEST_SHARE * points,
  );
  return (suited.length > 0 ? suited : [5]).map((window) => {
    const isEven = pieces.every((piece) => piece.length >= window && evenStep(piece) !== null);
    return `window=${window},${isEven ? "" : "spacing=uneven,"}`;
  });
}
