export type { EmscSettings } from "./emsc.js";
export { emsc } from "./emsc.js";
export { msc } from "./msc.js";
export type { NormalizeSettings } from "./normalize.js";
export { normalize } from "./normalize.js";
