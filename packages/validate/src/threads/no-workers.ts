import type { Pool } from "./pool.js";

/** Outside Node, all work stays on the calling thread, which may itself be a Web Worker. */
export const pool: Pool = { cores: () => 1 };
