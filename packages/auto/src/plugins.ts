import type { Plugin } from "@foldwise/core";
import { pls } from "@foldwise/pls";
import { directKernelPls, kernelPls } from "@foldwise/pls-kernel";
import { localPls } from "@foldwise/pls-local";
import { range, scaleColumns } from "@foldwise/preprocess-axis";
import { detrend } from "@foldwise/preprocess-detrend";
import { savgol } from "@foldwise/preprocess-savgol";
import { snv } from "@foldwise/preprocess-snv";

/** What the default members are made of. */
const OWN: readonly Plugin[] = [
  pls,
  kernelPls,
  directKernelPls,
  localPls,
  snv,
  detrend,
  savgol,
  range,
  scaleColumns,
];

export function withOwnPlugins(given: readonly Plugin[] = []): Plugin[] {
  return [...OWN, ...given.filter(({ info }) => OWN.every((own) => own.info.name !== info.name))];
}

export function isOwnPlugin(name: string): boolean {
  return OWN.some(({ info }) => info.name === name);
}
