// A whole fit in a worker, which can be stopped at any moment. It comes back as the state that a model file would hold.
import type { Fitted, State } from "@foldwise/core";
import type { Job } from "../threads/job.js";
import { Runner } from "../threads/runner.js";
import { type FitInput, fitInThreads } from "./pieces-job.js";

export interface SavedFit extends Pick<Fitted, "warnings"> {
  readonly components: number;
  readonly state: State;
}

export const fitJob: Job<FitInput & { readonly threads?: number }, SavedFit> = {
  name: "fit",
  start:
    ({ threads, ...input }, backend, [method], signal, onProgress) =>
    async () => {
      const fitted = await fitInThreads(method, input, new Runner({ backend, threads, signal, onProgress }));
      const { components = input.context.maxComponents, warnings } = fitted;
      return { components, warnings, state: fitted.save(components) };
    },
};
