import assert from "node:assert/strict";
import { preprocess } from "@foldwise/core";
import { snv } from "@foldwise/preprocess-snv";

assert.deepEqual([...preprocess([snv()], [[10, 20, 30]]).x.data], [-1, 0, 1]);
