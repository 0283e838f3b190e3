// Running the editor's files: jobs go to an engine, and what comes back goes to a sheet and to the editor's marks.

import type { Bytes } from "./bytes.ts";
import type { Editor } from "./editor.ts";
import { Engine } from "./engine.ts";
import type { EngineEvent, Job, Status } from "./protocol.ts";
import type { Sheet } from "./sheet.ts";
import type { Workspace } from "./workspace.ts";

export interface Surroundings {
  code: Bytes;
  workspace: Workspace;
  editor: Editor;
  changed(): void;
}

export class Runner {
  private readonly engine: Engine;

  constructor(
    private readonly around: Surroundings,
    private readonly sheet: Sheet,
    private readonly isWanted: (event: EngineEvent) => boolean = () => true,
  ) {
    const changed = (): void => {
      sheet.settle();
      around.changed();
    };
    this.engine = new Engine(around.code, { hear: (event) => this.hear(event), changed });
  }

  get status(): Status {
    return this.engine.status;
  }

  start(job: Job): void {
    if (job.kind !== "grade") this.around.editor.clearMarks();
    this.engine.start(job, this.around.workspace.files, this.sheet.columns());
  }

  feed(text: string | null): void {
    this.engine.feed(text, this.around.workspace.files);
  }

  stop(): void {
    this.engine.stop();
  }

  private hear(event: EngineEvent): void {
    if (this.isWanted(event)) this.sheet.hear(event);
    if (event.kind !== "report") return;
    // A place is good only in the text that the engine read, which must have the same line there.
    const unchanged = this.around.workspace.files.filter(({ name, text }) =>
      event.marks.every(
        ({ file, from, pieces: [before = "", ...rest] }) =>
          file !== name || text.startsWith(before + rest.join(""), from - before.length),
      ),
    );
    this.around.editor.mark(event, unchanged);
  }
}
