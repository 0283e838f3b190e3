// The line under the transcript, where forms and a program's input are typed.

import { insertNewlineAndIndent } from "@codemirror/commands";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { schemeEditing } from "./editor.ts";
import type { Instance } from "./instance.ts";

export interface Reader {
  /** Whether a program waits for a line, which need not be a whole form. */
  wantsLine(): boolean;
  /** Null is the end of the input. */
  take(text: string | null): void;
}

export function makeEntry(parent: HTMLElement, engine: Instance, reader: Reader): EditorView {
  const history = [""];
  let place = 0;

  function replace(view: EditorView, text: string): void {
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      selection: { anchor: text.length },
    });
  }

  function enter(view: EditorView): boolean {
    const text = view.state.doc.toString();
    if (!reader.wantsLine() && !engine.isComplete(text)) return insertNewlineAndIndent(view);
    if (text.trim() && text !== history.at(-2)) history.splice(-1, 0, text);
    place = history.length - 1;
    replace(view, "");
    if (text.trim() || reader.wantsLine()) reader.take(text);
    return true;
  }

  function recall(view: EditorView, step: number): boolean {
    const { doc, selection } = view.state;
    const recalled = history[place + step];
    if (recalled === undefined || doc.lineAt(selection.main.head).number !== (step < 0 ? 1 : doc.lines)) return false;
    if (place === history.length - 1) history[place] = doc.toString();
    place += step;
    replace(view, recalled);
    return true;
  }

  function endInput(view: EditorView): boolean {
    const ends = view.state.doc.length === 0 && reader.wantsLine();
    if (ends) reader.take(null);
    return ends;
  }

  const keys = keymap.of([
    { key: "Enter", run: enter, shift: insertNewlineAndIndent },
    { key: "ArrowUp", run: (view) => recall(view, -1) },
    { key: "ArrowDown", run: (view) => recall(view, 1) },
    { key: "Ctrl-d", run: endInput },
  ]);
  const extensions = [
    keys,
    schemeEditing("REPL", engine),
    EditorView.lineWrapping,
    placeholder("Type here, then Enter"),
  ];
  return new EditorView({ parent, extensions });
}
