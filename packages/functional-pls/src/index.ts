export * from "./dense/index.js";
export * from "./spline/index.js";
