/** 10⁰ to 10²², the powers of ten that a double holds exactly. */
export const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const SPLITTER = 2 ** 27 + 1;
const DOUBT = 2 ** -90;

/** a·b − product, exactly, where product is a·b rounded (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The double nearest (head·10^tailDigits + tail)·10^exponent, for whole head and tail below 2⁵³. It works in
 * pairs of doubles, good to about 100 bits, and gives NaN when that cannot settle the rounding.
 */
export function decimalToDouble(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (tailDigits > 15 || exponent < -66 || exponent > 66) return Number.NaN;
  const shifted = head * POWERS[tailDigits];
  let high = shifted + tail;
  let low = tail - (high - shifted) + productError(head, POWERS[tailDigits], shifted);
  for (let left = Math.abs(exponent); left > 0; left -= 22) {
    const power = POWERS[Math.min(left, 22)];
    if (exponent > 0) {
      const product = high * power;
      low = low * power + productError(high, power, product);
      high = product;
    } else {
      const quotient = high / power;
      const product = quotient * power;
      low = (high - product - productError(quotient, power, product) + low) / power;
      high = quotient;
    }
  }
  const value = high + (low + high * DOUBT);
  return value === high + (low - high * DOUBT) ? value : Number.NaN;
}
