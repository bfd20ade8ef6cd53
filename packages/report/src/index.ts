export { renderReport } from "./report.js";
export type { ReportInput, ReportSettings } from "./types.js";
