// Run in a package's folder: assembly/index.ts becomes src/generated/wasm.ts.
// Embedded bytes need neither a fetch nor any bundler configuration.
import { mkdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const FLAGS = "-O3 --enable simd --runtime stub --noAssert --use abort= --outFile kernels.wasm".split(" ");

let binary: Uint8Array | undefined;
const { error } = await asc.main(["assembly/index.ts", ...FLAGS], {
  stderr: process.stderr,
  writeFile(_name: string, contents: Uint8Array | string): void {
    if (typeof contents !== "string") binary = contents;
  },
});
if (error || !binary) throw error ?? new Error("The AssemblyScript compiler produced no binary.");

mkdirSync("src/generated", { recursive: true });
writeFileSync(
  "src/generated/wasm.ts",
  `// Generated from assembly/ by the build.
const BASE64 = "${Buffer.from(binary).toString("base64")}";

/** The compiled kernels, or undefined where the runtime lacks or forbids WebAssembly SIMD. */
export function instantiate(): WebAssembly.Instance | undefined {
  try {
    const bytes = Uint8Array.from(atob(BASE64), (character) => character.charCodeAt(0));
    return new WebAssembly.Instance(new WebAssembly.Module(bytes));
  } catch {
    return undefined;
  }
}
`,
);
