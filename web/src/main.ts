// Starts the page, and connects its parts.

import packedEngine from "virtual:engine";
import { fromBase64, gunzip } from "./bytes.ts";
import { announce, find, reason } from "./dom.ts";
import { Editor } from "./editor.ts";
import { makeEntry } from "./entry.ts";
import { listExercises } from "./exercises.ts";
import { connectFiles, followLink, showFileTabs } from "./files.ts";
import { HuffmanView } from "./huffman.ts";
import { Instance } from "./instance.ts";
import type { EngineEvent, Job } from "./protocol.ts";
import { Runner } from "./runner.ts";
import { Sheet } from "./sheet.ts";
import "./style.css";
import { followArrows, select } from "./tabs.ts";
import { Workspace } from "./workspace.ts";

/** Gives the means to bring a view forward. `opened` hears when one of the tabs has done that. */
function connectViews(opened: (id: string) => void): (id: string) => void {
  const list = find("#views");
  function show(id: string): void {
    select(list, find(`[aria-controls=${id}]`));
    document.querySelectorAll<HTMLElement>("[role=tabpanel]").forEach((panel) => (panel.hidden = panel.id !== id));
  }
  for (const tab of list.querySelectorAll("button")) {
    const id = tab.getAttribute("aria-controls") ?? "";
    tab.onclick = () => [show, opened].forEach((act) => act(id));
  }
  followArrows(list);
  show("transcript");
  return show;
}

/** A view of a walk leaves out the pictures that the program draws on the way. */
function isNoPicture(event: EngineEvent): boolean {
  return event.kind !== "shown" || event.fields[0] !== "picture";
}

async function main(): Promise<void> {
  const code = await gunzip(fromBase64(packedEngine));
  const instance = await Instance.of(await WebAssembly.compile(code));

  const editor = new Editor(find("#editor"), instance, (text) => workspace.edit(text));
  const workspace: Workspace = new Workspace(() => {
    editor.show(workspace.current);
    showFileTabs(workspace);
  });
  workspace.restore();
  connectFiles(workspace, instance);
  await followLink(workspace);

  const around = { code, workspace, editor, changed: showStatus };
  const transcript = new Sheet(find("#log"), true);
  const repl = new Runner(around, transcript);
  const grader = new Runner(around, transcript);
  const runners = [repl, grader];
  const stop = find<HTMLButtonElement>("#stop");
  const entry = makeEntry(find("#repl"), instance, {
    wantsLine: () => repl.status === "reading",
    take(text) {
      if (text !== null && repl.status === "reading") transcript.hear({ kind: "output", text: `${text}\n` });
      else if (text !== null) transcript.line("typed", `1 ]=> ${text.replaceAll("\n", "\n      ")}`);
      repl.feed(text === null ? null : `${text}\n`);
    },
  });

  function showStatus(): void {
    const isRunning = runners.some((runner) => runner.status === "running");
    const isReading = repl.status === "reading";
    const status = isRunning ? "Running…" : isReading ? "Waiting for input" : "Ready";
    if (find("#status").textContent === status) return;
    find("#status").textContent = status;
    find("#prompt").textContent = isReading ? "input" : "1 ]=>";
    if (status === "Ready" && document.activeElement === stop) find("#run").focus();
    stop.disabled = status === "Ready";
    if (isReading) entry.focus();
  }

  function connectWalk(id: string, job: (text: string, order: string) => Job): void {
    const [form, sheet] = [find<HTMLFormElement>(`#${id} form`), new Sheet(find(`#${id} .sheet`), false)];
    const runner = new Runner(around, sheet, isNoPicture);
    runners.push(runner);
    form.onsubmit = (event): void => {
      event.preventDefault();
      sheet.clear();
      runner.start(job(find<HTMLInputElement>("input", form).value.trim(), form.querySelector("select")?.value ?? ""));
    };
  }
  connectWalk("steps", (expression, order) => ({ kind: "steps", file: workspace.current.name, expression, order }));
  connectWalk("frames", (forms) => ({ kind: "frames", file: workspace.current.name, forms }));

  const huffman = new HuffmanView(find("#huffman"), code);
  const showView = connectViews((id) => {
    if (id === "huffman") huffman.open();
    else document.querySelector<HTMLFormElement>(`#${id} form`)?.requestSubmit();
  });

  function showTranscript(): void {
    showView("transcript");
    find("#transcript").scrollIntoView({ block: "nearest" });
  }

  function run(): void {
    showTranscript();
    transcript.clear();
    repl.start({ kind: "repl", file: workspace.current.name });
  }

  const exercises = find<HTMLSelectElement>("#exercise");
  function grade(): void {
    find<HTMLButtonElement>("#grade").disabled = !exercises.value;
    if (!exercises.value) return;
    showTranscript();
    transcript.line("typed", `Grading ${workspace.current.name}`);
    grader.start({ kind: "grade", file: workspace.current.name, exercise: exercises.value });
  }

  find("#run").onclick = run;
  stop.onclick = () => runners.forEach((runner) => runner.stop());
  exercises.onchange = find("#grade").onclick = grade;
  addEventListener("keydown", (event) => {
    if (event.key === "Escape") stop.click();
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    run();
  });

  repl.start({ kind: "repl", file: null });
  listExercises(exercises, code);
}

// Until then nothing can be pressed, as nothing would happen.
void main()
  .catch((error) => announce("start", `This page cannot start in this browser: ${reason(error)}`))
  .then(() => (document.body.inert = false));
