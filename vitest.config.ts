import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "@fixtures": fileURLToPath(new URL("./tooling/fixtures", import.meta.url)) } },
  test: {
    include: ["{packages,apps,tooling}/*/test/**/*.test.ts"],
    testTimeout: 60_000,
    maxWorkers: "100%",
    // Built packages load as they do for users, so worker threads and the tests share one copy.
    server: { deps: { external: [/\/dist\//] } },
  },
});
