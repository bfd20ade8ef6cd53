import { normalRows } from "@fixtures";
import { CancelledError, createRandom } from "@foldwise/core";
import { ridge, spls } from "@foldwise/pls-sparse";
import { expect, test } from "vitest";

const x = normalRows(createRandom(1), 20, 4);

test.each([spls, ridge].map((plugin) => [plugin.info.name, plugin]))(
  "%s can be cancelled while it tunes",
  (_, plugin) => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    expect(() => plugin().fit({ x, y: x.map(([a]) => a) }, options)).toThrow(CancelledError);
  },
);
