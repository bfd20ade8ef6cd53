import { type Backend, defineBackend } from "./backend.js";
import { scalarBackend } from "./scalar-backend.js";
import { blockedProduct } from "./wasm/blocked-product.js";
import { sharedWorkspace } from "./wasm/workspace.js";

let backend: Backend | undefined;

/** The WebAssembly SIMD backend, named "wasm"; the scalar one where the runtime cannot run it. */
export function defaultBackend(): Backend {
  if (!backend) {
    const workspace = sharedWorkspace();
    backend = workspace
      ? defineBackend({ name: "wasm", speed: 1, compute: (product) => blockedProduct(workspace, product) })
      : scalarBackend;
  }
  return backend;
}
