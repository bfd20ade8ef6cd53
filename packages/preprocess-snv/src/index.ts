export { snv } from "./snv.js";
