/** Of a spline, and of a derivative. */
export const MOST_DEGREE = 100;
export const MOST_FUNCTIONS = 2 ** 20;
/** A dense square matrix of this order takes 2 GB. */
export const MOST_DENSE = 16_384;
