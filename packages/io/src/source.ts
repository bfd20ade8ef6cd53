import type { TaskOptions } from "@foldwise/core";
import { checkpoint } from "@foldwise/core/toolkit";
import { checkLimit, LIMITS } from "./limits.js";

/** Bytes that can be read at any position, from memory or from a file. */
export interface Source {
  readonly name: string;
  readonly size: number;
  /** Fills all of `target`. */
  read(target: Uint8Array, position: number): Promise<void>;
}

export function memorySource(name: string, bytes: Uint8Array): Source {
  return {
    name,
    size: bytes.length,
    read: async (target, position) => target.set(bytes.subarray(position, position + target.length)),
  };
}

export async function readStart(source: Source, length: number): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = new Uint8Array(Math.min(length, source.size));
  await source.read(bytes, 0);
  return bytes;
}

export function readWhole(source: Source): Promise<Uint8Array<ArrayBuffer>> {
  checkLimit(source.name, source.size, LIMITS.wholeFileBytes, "bytes");
  return readStart(source, source.size);
}

export async function reportReading(task: TaskOptions, done: number, total: number): Promise<void> {
  task.onProgress?.({ stage: "reading", done, total });
  await checkpoint(task.signal);
}

/** The bytes in order. Each chunk overwrites the one before. */
export async function* chunksOf(source: Source, task: TaskOptions): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(Math.min(1 << 20, source.size));
  for (let position = 0; position < source.size; position += buffer.length) {
    const chunk = buffer.subarray(0, Math.min(buffer.length, source.size - position));
    await source.read(chunk, position);
    yield chunk;
    await reportReading(task, position + chunk.length, source.size);
  }
}

/** One character a byte, for signatures and ASCII headers. */
export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += String.fromCharCode(byte);
  return text;
}
