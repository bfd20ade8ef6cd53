export type { DetrendSettings } from "./detrend.js";
export { detrend } from "./detrend.js";
