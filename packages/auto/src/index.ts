export { auto } from "./auto.js";
export { blend, blendDa } from "./blend/blend.js";
export type { BlendFitted, Equation } from "./blend/types.js";
export type { AutoOptions, AutoResult, ResponseBlend, Suspect } from "./types.js";
