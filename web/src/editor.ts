// CodeMirror, set up for Scheme. Indentation comes from the engine, so it is that of the terminal's REPL.

import { defaultKeymap, history, historyKeymap, indentSelection } from "@codemirror/commands";
import {
  bracketMatching,
  HighlightStyle,
  indentService,
  StreamLanguage,
  syntaxHighlighting,
} from "@codemirror/language";
import { scheme } from "@codemirror/legacy-modes/mode/scheme";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Instance } from "./instance.ts";
import type { Report, SourceFile } from "./protocol.ts";

/** No form is so long that indenting a line needs more of what comes before. */
const CONTEXT_CHARACTERS = 50_000;

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)" },
  { tag: [tags.keyword, tags.standard(tags.variableName)], color: "var(--accent)" },
  { tag: tags.string, color: "var(--string)" },
  { tag: [tags.number, tags.atom], color: "var(--constant)" },
]);

/** What the editor and the REPL have in common. */
export function schemeEditing(label: string, engine: Instance): Extension {
  return [
    indentService.of(({ state }, position) => {
      const before = state.sliceDoc(Math.max(0, position - CONTEXT_CHARACTERS), position);
      const start = position > CONTEXT_CHARACTERS ? before.lastIndexOf("\n(") + 1 : 0;
      return engine.indentation(before.slice(start));
    }),
    StreamLanguage.define(scheme),
    syntaxHighlighting(COLOURS),
    bracketMatching(),
    highlightSpecialChars(),
    history(),
    // Ctrl-Enter and Escape belong to the page.
    keymap.of([{ key: "Mod-i", run: indentSelection, preventDefault: true }, ...historyKeymap]),
    keymap.of(defaultKeymap.filter(({ key }) => key !== "Mod-Enter")),
    EditorView.contentAttributes.of({ "aria-label": label }),
  ];
}

/** The editor. Each file keeps its own cursor, undo history and marks while another is shown. */
export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  private readonly states = new Map<string, EditorState>();
  private name = "";

  constructor(parent: HTMLElement, engine: Instance, edited: (text: string) => void) {
    const listener = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) edited(state.doc.toString());
    });
    this.extensions = [schemeEditing("Program", engine), lineNumbers(), lintGutter(), keymap.of(lintKeymap), listener];
    this.view = new EditorView({ parent });
  }

  show(file: SourceFile): void {
    this.states.set(this.name, this.view.state);
    this.name = file.name;
    const state = this.stateOf(file);
    if (state !== this.view.state) this.view.setState(state);
  }

  clearMarks(): void {
    this.view.dispatch(setDiagnostics(this.view.state, []));
    this.states.forEach((state, name) => this.states.set(name, state.update(setDiagnostics(state, [])).state));
  }

  /** Marks the report's places in these files, each of which must be as it was when it ran. */
  mark({ message, marks, hints }: Report, files: SourceFile[]): void {
    this.states.set(this.name, this.view.state);
    for (const file of files) {
      const found = marks.filter((mark) => mark.file === file.name && mark.to <= file.text.length);
      const diagnostics = found.map(({ from, to, label }): Diagnostic => {
        const lines = [message, label, ...hints.map((hint) => `hint: ${hint}`)];
        return { from, to, severity: "error", message: lines.filter(Boolean).join("\n") };
      });
      if (!found[0]) continue;
      const state = this.stateOf(file);
      const change = state.update(setDiagnostics(state, diagnostics), {
        effects: EditorView.scrollIntoView(found[0].from),
      });
      if (state === this.view.state) this.view.dispatch(change);
      else this.states.set(file.name, change.state);
    }
  }

  private stateOf({ name, text }: SourceFile): EditorState {
    const kept = this.states.get(name);
    return kept?.doc.toString() === text ? kept : EditorState.create({ doc: text, extensions: this.extensions });
  }
}
