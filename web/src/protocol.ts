// The messages between the page and the engine. `web/engine/src/protocol.rs` has the same shapes,
// and `scheme/page/show.scm` lists the fields of what is shown.

export interface SourceFile {
  name: string;
  text: string;
}

export type Job =
  | { kind: "repl"; file: string | null }
  | { kind: "grade"; file: string; exercise: string }
  | { kind: "steps"; file: string; expression: string; order: string }
  | { kind: "frames"; file: string; forms: string }
  | { kind: "huffman"; text: string; merges: number }
  | { kind: "exercises" };

export type Command =
  | { kind: "start"; job: Job; files: SourceFile[]; columns: number }
  | { kind: "feed"; text: string | null; files: SourceFile[] }
  | { kind: "stop" }
  | { kind: "advance" };

export type Status = "running" | "reading" | "idle";

export interface Mark {
  file: string | null;
  location: string;
  from: number;
  to: number;
  pieces: string[];
  label: string;
}

export interface Report {
  kind: "report";
  message: string;
  marks: Mark[];
  hints: string[];
  backtrace: string[];
}

export type EngineEvent =
  | { kind: "output" | "notice" | "value"; text: string }
  | { kind: "shown"; fields: string[] }
  | { kind: "file"; name: string; bytes: number[] }
  | Report;

export interface Progress {
  events: EngineEvent[];
  status: Status;
}

export function reportOf(message: string, ...hints: string[]): Report {
  return { kind: "report", message, hints, marks: [], backtrace: [] };
}
