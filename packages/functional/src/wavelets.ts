export type { WaveletName } from "./wavelets/filters.js";
export { waveletPackets, waveletTransform } from "./wavelets/transform.js";
export type {
  SparseRows,
  WaveletBlock,
  WaveletBoundary,
  WaveletOptions,
  WaveletPacketOptions,
  WaveletTransform,
} from "./wavelets/types.js";
