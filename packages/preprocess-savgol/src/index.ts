export type { NorrisSettings } from "./norris.js";
export { norris } from "./norris.js";
export type { SavgolSettings } from "./savgol.js";
export { savgol } from "./savgol.js";
