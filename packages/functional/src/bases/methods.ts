import type { BasisMethods, BasisShape } from "./basis.js";
import { denseDesign, designOf } from "./design.js";
import { basisGram } from "./gram.js";

export function methodsOf(shape: BasisShape): BasisMethods {
  return {
    evaluate: (points, options) => denseDesign(designOf(shape, points, options)),
    gram: (options) => basisGram(shape, options),
  };
}
