// Every entry point loads, and a worker would find each plugin where its `module` says.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pluginsIn } from "@foldwise/core/toolkit";

const specifiers = JSON.parse(readFileSync("entries.json", "utf8"));
const plugins = new Set((await Promise.all(specifiers.map((name) => import(name)))).flatMap(pluginsIn));
assert.ok(plugins.size > 0);
for (const plugin of plugins) {
  const { name, module } = plugin.info;
  if (module)
    assert.ok(pluginsIn(await import(module)).includes(plugin), `${module} does not export ${name}.`);
}
console.log(`${specifiers.length} entry points, ${plugins.size} plugins`);
