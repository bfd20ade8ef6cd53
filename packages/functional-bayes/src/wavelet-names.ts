import type { WaveletName } from "@foldwise/functional/wavelets";

export const WAVELETS: readonly WaveletName[] = [
  "haar",
  ...Array.from({ length: 10 }, (_, k) => `db${k + 1}` as WaveletName),
];
