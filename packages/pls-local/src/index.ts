export type { LocalPlsSettings } from "./local-pls.js";
export { localPls } from "./local-pls.js";
