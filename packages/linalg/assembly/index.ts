export { centrePanel } from "./centre";
export { multiplyPacked } from "./multiply";
export { packColumns, packRows } from "./pack";
export { reflect, rotate, updateAndMultiply } from "./sweeps";
