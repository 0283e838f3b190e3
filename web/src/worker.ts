// The worker: it is sent the engine's code and then commands, and answers with the progress of each turn.
// Between turns it goes back to its event loop, which is how a Stop gets through with no shared memory.

import type { Bytes } from "./bytes.ts";
import { Instance } from "./instance.ts";
import type { Command } from "./protocol.ts";

let module: WebAssembly.Module;
let instance: Instance;
let queue = Promise.resolve();

// A message to oneself is not delayed, as a timer would be.
const turns = new MessageChannel();
let isRunning = false;
let hasTurnComing = false;

async function take(message: Bytes | Command): Promise<void> {
  if (message instanceof Uint8Array) {
    module = await WebAssembly.compile(message);
    return;
  }
  if (message.kind === "advance") {
    hasTurnComing = false;
    if (!isRunning) return;
  }
  // A module's memory never shrinks, so each job gets a new one.
  if (message.kind === "start") instance = await Instance.of(module);
  const progress = instance.obey(message);
  postMessage(progress);
  isRunning = progress.status === "running";
  if (isRunning && !hasTurnComing) {
    hasTurnComing = true;
    turns.port2.postMessage({ kind: "advance" });
  }
}

onmessage = turns.port1.onmessage = ({ data }: MessageEvent<Bytes | Command>): void => {
  queue = queue.then(() => take(data)).catch(reportError);
};
