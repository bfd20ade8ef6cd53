export type { ContractCheck, ContractOptions } from "./checks.js";
export { estimatorContract } from "./estimator-contract.js";
export { preprocessorContract } from "./preprocessor-contract.js";
