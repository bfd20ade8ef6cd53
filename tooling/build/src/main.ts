// Builds the package in the working directory: WebAssembly if it has any, then declarations, then JavaScript.
import { execSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import { bundle } from "./bundle.js";
import { embedWasm } from "./embed-wasm.js";
import { pruneDeclarations } from "./prune-declarations.js";

rmSync("dist", { recursive: true, force: true });
if (existsSync("assembly")) await embedWasm();
execSync("tsc --emitDeclarationOnly", { stdio: "inherit" });
pruneDeclarations();
await bundle();
