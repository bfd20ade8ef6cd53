export type { AlsSettings } from "./als.js";
export { als } from "./als.js";
export type { WhittakerSettings } from "./whittaker.js";
export { whittaker } from "./whittaker.js";
