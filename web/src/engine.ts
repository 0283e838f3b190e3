// A worker that runs one job at a time, as the page sees it. A worker that breaks or will not stop is replaced.

import type { Bytes } from "./bytes.ts";
import {
  type Command,
  type EngineEvent,
  type Job,
  type Progress,
  reportOf,
  type SourceFile,
  type Status,
} from "./protocol.ts";
import EngineWorker from "./worker.ts?worker&inline";

/** How long a Stop waits for one primitive to end. */
const PATIENCE_MS = 3000;

export interface Listener {
  hear(event: EngineEvent): void;
  /** After the events of each turn. */
  changed(status: Status): void;
}

export class Engine {
  status: Status = "idle";
  private worker?: Worker;
  private deadline?: number;

  constructor(
    private readonly code: Bytes,
    private readonly listener: Listener,
  ) {}

  start(job: Job, files: SourceFile[] = [], columns = 80): void {
    if (this.status === "running") this.discard();
    this.worker ??= this.spawn();
    this.send({ kind: "start", job, files, columns });
  }

  /** Lines for the REPL or its program, or null for the end of the input. */
  feed(text: string | null, files: SourceFile[]): void {
    if (!this.worker) this.start({ kind: "repl", file: null }, files);
    this.send({ kind: "feed", text, files });
  }

  stop(): void {
    if (this.status === "idle") return;
    this.send({ kind: "stop" });
    this.deadline ??= window.setTimeout(() => this.abandon("Quit! One operation would not end."), PATIENCE_MS);
  }

  private spawn(): Worker {
    const worker = new EngineWorker();
    worker.postMessage(this.code);
    worker.onerror = (error): void => {
      error.preventDefault();
      this.abandon(`Aborting!: the browser ended the program, probably for want of memory (${error.message})`);
    };
    worker.onmessage = ({ data }: MessageEvent<Progress>): void => {
      this.cancelDeadline();
      data.events.forEach((event) => this.listener.hear(event));
      this.become(data.status);
    };
    return worker;
  }

  private send(command: Command): void {
    this.worker?.postMessage(command);
    this.become("running");
  }

  private become(status: Status): void {
    this.status = status;
    this.listener.changed(status);
  }

  private cancelDeadline(): void {
    clearTimeout(this.deadline);
    this.deadline = undefined;
  }

  private discard(): void {
    this.cancelDeadline();
    this.worker?.terminate();
    this.worker = undefined;
  }

  private abandon(message: string): void {
    this.discard();
    this.listener.hear(reportOf(message, "The definitions are lost. Press Run to make them again."));
    this.become("idle");
  }
}
