import { checkWithin } from "./errors.js";

export interface Random {
  /** Uniform on [0, 1), with 53 random bits. */
  uniform(): number;
  /** Uniform on 0, 1, …, count − 1. */
  integer(count: number): number;
  /** Standard normal. */
  normal(): number;
  /** 0, 1, …, count − 1 in random order. */
  permutation(count: number): Int32Array;
}

/** xoshiro128** (Blackman and Vigna). A seed gives the same stream on every platform and in every release. */
export function createRandom(seed: number): Random {
  checkWithin("seed", seed, 0, 2 ** 32 - 1);
  const state = Uint32Array.from([1, 2, 3, 4], (word) => scramble(seed + Math.imul(word, 0x9e3779b9)));

  function next(): number {
    const result = Math.imul(rotate(Math.imul(state[1], 5), 7), 9);
    const carried = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= carried;
    state[3] = rotate(state[3], 11);
    return result;
  }
  const uniform = (): number => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
  const integer = (count: number): number => Math.floor(uniform() * count);
  return {
    uniform,
    integer,
    normal: () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform()),
    permutation(count) {
      const order = new Int32Array(count);
      for (let i = 0; i < count; i++) {
        const j = integer(i + 1);
        order[i] = order[j];
        order[j] = i;
      }
      return order;
    },
  };
}

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** A bijection on 32 bits, so nearby seeds give unrelated states and the state is never all zero. */
function scramble(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
