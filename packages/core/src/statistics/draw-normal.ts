// The ziggurat of Marsaglia and Tsang (2000): layers of equal area cover exp(−x²/2), and nearly every point
// of a layer lies under the curve, so that a draw costs one uniform and no logarithm.
import type { Random } from "../random.js";

const LAYERS = 256;
const TAIL_START = 3.654152885361009;
const LAYER_AREA = 0.004928673233974658;

const height = (x: number): number => Math.exp(-0.5 * x * x);

/** Layer i reaches to EDGES[i] and is wholly under the curve up to EDGES[i + 1]. Layer 0 includes the tail. */
const EDGES = /* @__PURE__ */ layerEdges();

function layerEdges(): Float64Array {
  const edges = new Float64Array(LAYERS + 1);
  edges[0] = LAYER_AREA / height(TAIL_START);
  edges[1] = TAIL_START;
  for (let i = 1; i < LAYERS - 1; i++)
    edges[i + 1] = Math.sqrt(-2 * Math.log(height(edges[i]) + LAYER_AREA / edges[i]));
  return edges;
}

/** Standard normal. Faster than `random.normal()`, and a different stream. */
export function drawNormal(random: Random): number {
  for (;;) {
    // The top 8 bits choose the layer, and the other 45 the place in it.
    const scaled = LAYERS * random.uniform();
    const layer = scaled | 0;
    const x = (2 * (scaled - layer) - 1) * EDGES[layer];
    if (Math.abs(x) < EDGES[layer + 1]) return x;
    if (layer === 0) return Math.sign(x) * drawTail(random);
    if (isUnderCurve(random, layer, x)) return x;
  }
}

/** Overwrites `out` with standard normals and returns it. */
export function fillNormal(random: Random, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = drawNormal(random);
  return out;
}

function isUnderCurve(random: Random, layer: number, x: number): boolean {
  return height(EDGES[layer]) + (random.uniform() * LAYER_AREA) / EDGES[layer] < height(x);
}

function drawTail(random: Random): number {
  for (;;) {
    const beyond = -Math.log(1 - random.uniform()) / TAIL_START;
    if (-2 * Math.log(1 - random.uniform()) > beyond * beyond) return TAIL_START + beyond;
  }
}
