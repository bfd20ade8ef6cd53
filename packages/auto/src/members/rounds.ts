// Which members are tried. Each round builds on what did best in those before it.
import { type DataSet, parseSpecs } from "@foldwise/core";
import { createStep, layoutOf, prepareSteps, trainingRows } from "@foldwise/core/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import { withOwnPlugins } from "../plugins.js";
import { bandsOf, overlap, wholeBand } from "./bands.js";
import { type Chain, chainsFor, isSpectrum } from "./chains.js";
import { kernelMember, localMember, type Member, plsMember, type Size } from "./kinds.js";

/** The best chain gets a gently and a clearly curved fit of the whole axis, and every other kernel lies between them. */
const SHARPNESS = { best: [0.05, 0.25], others: [0.1] };
/** How many chains go on, and how many bands of each get kernels. Large data rank them more surely, and cost more. */
const BREADTH = { small: { chains: 3, bands: 2 }, large: { chains: 2, bands: 1 } };
const LARGE_SAMPLES = 250;
/** A second band is worth a kernel if it shares at most this much with the first. */
const MOST_OVERLAP = 0.5;
const LEAST_SAMPLES = { kernel: 15, local: 120 };
/** With less spread than this beside its mean, a response's square root is all but a straight line. */
const LEAST_VARIATION = 0.25;

export interface Rounds {
  /** PLS on the whole axis, after every chain. The first is plain PLS. */
  chains(): Member[];
  /** Kernels on the best chain, which tell a curved response from a wrong reference value. */
  probes(ranked: readonly Member[]): Member[];
  bands(ranked: readonly Member[]): Member[];
  /** Kernels, local models and square roots. */
  curved(ranked: readonly Member[]): Member[];
}

/** `ranked` lists the members tried so far, best first. */
export function roundsFor(data: DataSet, size: Size, linear: boolean): Rounds {
  const whole = wholeBand(data);
  const hasKernels = !linear && size.samples >= LEAST_SAMPLES.kernel;
  const breadth = size.samples >= LARGE_SAMPLES ? BREADTH.large : BREADTH.small;
  const known = new Map<string, Float64Array>();
  const isWholePls = ({ band, tried, root }: Member): boolean =>
    band?.step === "none" && tried.method.startsWith("pls") && !root;

  function leaders(ranked: readonly Member[]): Chain[] {
    const chains = ranked.filter(isWholePls).map(({ chain }) => chain as Chain);
    return chains
      .filter((chain, i) => chains.findIndex(({ derivative }) => derivative === chain.derivative) === i)
      .slice(0, breadth.chains);
  }

  function kernels(chain: Chain, band = whole, sharpnesses = SHARPNESS.others): Member[] {
    const deviations = known.get(chain.text) ?? deviationsAfter(chain, data);
    known.set(chain.text, deviations);
    return [false, true].flatMap((scaled) =>
      sharpnesses.map((sharpness) => kernelMember({ chain, deviations, band, scaled, sharpness }, size)),
    );
  }

  function bestBands(ranked: readonly Member[], chain: Chain): Member[] {
    const best: Member[] = [];
    for (const member of ranked) {
      const { band = whole } = member;
      if (member.chain?.text !== chain.text || band.step === "none" || best.length === breadth.bands)
        continue;
      if (best.every((other) => overlap(other.band ?? whole, band) <= MOST_OVERLAP)) best.push(member);
    }
    return best;
  }

  return {
    chains: () =>
      chainsFor(data).flatMap((chain) =>
        (isSpectrum(data) ? [false] : [false, true]).map((scaled) => plsMember(chain, whole, size, scaled)),
      ),
    probes: (ranked) => (hasKernels ? kernels(leaders(ranked)[0], whole, SHARPNESS.best) : []),
    bands: (ranked) =>
      leaders(ranked).flatMap((chain) => bandsOf(data).map((band) => plsMember(chain, band, size))),
    curved(ranked) {
      if (!hasKernels) return [];
      const chains = leaders(ranked);
      const onBands = chains.map((chain) => bestBands(ranked, chain));
      const plain = chains.flatMap((chain, c) => [
        ...kernels(chain, whole, c === 0 ? SHARPNESS.best : SHARPNESS.others),
        ...onBands[c].flatMap(({ band }) => kernels(chain, band)),
      ]);
      const roots = suitsRoot(data)
        ? chains.flatMap((chain, c) => [
            plsMember(chain, whole, size),
            ...onBands[c],
            ...kernels(chain, onBands[c][0]?.band),
          ])
        : [];
      const locals = neighbourCounts(size).map((count) => localMember(chains[0], data.x.columns, count));
      return [...plain, ...locals, ...roots.map((member) => ({ ...member, root: true }))];
    },
  };
}

function neighbourCounts({ samples }: Size): number[] {
  if (samples < LEAST_SAMPLES.local) return [];
  return samples < 1000 ? [Math.max(50, Math.round(samples / 8))] : [60, 200];
}

function deviationsAfter({ text }: Chain, data: DataSet): Float64Array {
  const steps = parseSpecs(text).map((spec) => createStep(spec, withOwnPlugins()));
  const { x } = prepareSteps(steps, layoutOf(data))(data);
  return columnMoments(spreadOfRows(x, trainingRows(data), data.weights), { center: true, scale: true })
    .deviation;
}

function suitsRoot(data: DataSet): boolean {
  if (data.classes || trainingRows(data).some((row) => data.y.data[row] < 0)) return false;
  const spread = spreadOfRows(data.y, trainingRows(data), data.weights);
  const { mean, deviation } = columnMoments(spread, { center: true, scale: true });
  return deviation[0] > LEAST_VARIATION * mean[0];
}
