import { formatSpecs, type Preprocessor } from "@foldwise/core";

/** Chains as a tree, so that those which begin alike share their first steps. */
export interface Prefix {
  /** The chains, by index, that end here. */
  readonly ending: number[];
  /** All that pass through or end here. */
  readonly members: number[];
  readonly next: Map<string, { readonly step: Preprocessor; readonly prefix: Prefix }>;
}

export function prefixTree(chains: readonly (readonly Preprocessor[])[]): Prefix {
  const create = (): Prefix => ({ ending: [], members: [], next: new Map() });
  const root = create();
  for (const [index, steps] of chains.entries()) {
    let prefix = root;
    prefix.members.push(index);
    for (const step of steps) {
      const key = formatSpecs([step]);
      const branch = prefix.next.get(key) ?? { step, prefix: create() };
      prefix.next.set(key, branch);
      prefix = branch.prefix;
      prefix.members.push(index);
    }
    prefix.ending.push(index);
  }
  return root;
}
