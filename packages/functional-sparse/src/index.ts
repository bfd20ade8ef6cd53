export * from "./group/index.js";
export * from "./local/index.js";
