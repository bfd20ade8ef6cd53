export type { PlsFitted, Standardisation } from "./fitted.js";
export type { PlsSettings } from "./pls.js";
export { pls, plsDa } from "./pls.js";
