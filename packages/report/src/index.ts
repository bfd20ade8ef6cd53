export type { FpcaReportInput } from "./fpca-report.js";
export { renderFpcaReport } from "./fpca-report.js";
export { renderReport } from "./report.js";
export type { ReportInput, ReportSettings } from "./types.js";
