import type { Fitted, RowTransform } from "@foldwise/core";

export interface Named {
  readonly size: number;
  readonly mode: string;
}

export interface OwnFit extends Fitted {
  readonly own: number;
}

export declare const fitted: OwnFit;
export declare const transform: RowTransform;
export declare const anyText: string;
export const about = { name: "mine", summary: "Mine" };
export const size = { type: "integer", default: 3, summary: "Size" } as const;
export const mode = { type: "choice", choices: ["a", "b"], default: "a", summary: "Mode" } as const;

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
/** `typeOf(value).is<T>(true)` compiles only if the value has just that type. */
export declare function typeOf<A>(value: A): { is<B>(same: Same<A, B>): void };
