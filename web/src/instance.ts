// One instance of the engine's WebAssembly module. See `web/engine/src/lib.rs` for how it is spoken to.

import type { Command, Progress } from "./protocol.ts";

interface Exports {
  memory: WebAssembly.Memory;
  message(length: number): number;
  obey(): number;
}

export class Instance {
  private constructor(private readonly exports: Exports) {}

  static async of(module: WebAssembly.Module): Promise<Instance> {
    const page = { now: () => performance.timeOrigin + performance.now(), random: Math.random };
    return new Instance((await WebAssembly.instantiate(module, { page })).exports as unknown as Exports);
  }

  obey(command: Command): Progress {
    return this.ask(command) as Progress;
  }

  /** The column for a new line after this text. */
  indentation(text: string): number {
    return this.ask({ kind: "indentation", text }) as number;
  }

  isComplete(text: string): boolean {
    return this.ask({ kind: "isComplete", text }) as boolean;
  }

  /** The text of a file in any encoding. It throws, with the reason, if the file is no text. */
  decode(bytes: Uint8Array): string {
    return this.ask({ kind: "decode", bytes: Array.from(bytes) }) as string;
  }

  private ask(command: object): unknown {
    // Rust takes no half of a surrogate pair.
    const json = JSON.stringify(command, (_, value: unknown) =>
      typeof value === "string" ? value.toWellFormed() : value,
    );
    const bytes = new TextEncoder().encode(json);
    this.message(bytes.length).set(bytes);
    const reply: unknown = JSON.parse(new TextDecoder().decode(this.message(this.exports.obey())));
    if (reply instanceof Object && "refusal" in reply) throw new Error(String(reply.refusal));
    return reply;
  }

  private message(length: number): Uint8Array {
    const address = this.exports.message(length) >>> 0;
    return new Uint8Array(this.exports.memory.buffer, address, length);
  }
}
