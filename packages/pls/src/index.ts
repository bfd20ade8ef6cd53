export type { PlsFitted, Standardisation } from "./fitted.js";
export type { PlsSettings } from "./pls.js";
export { pls } from "./pls.js";
