// The Huffman view. `scheme/page/huffman.scm` works out all that it shows.

import type { Bytes } from "./bytes.ts";
import { find, make } from "./dom.ts";
import { Engine } from "./engine.ts";
import { picture } from "./picture.ts";
import type { EngineEvent } from "./protocol.ts";
import { renderReport } from "./sheet.ts";
import { Slider } from "./slider.ts";

function codeTable(rows: string[][]): HTMLElement {
  const row = (tag: "th" | "td", cells: string[]): HTMLElement =>
    make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const head = make("thead", {}, row("th", ["Symbol", "Frequency", "Huffman code", "Fixed-length code"]));
  return make("table", {}, head, make("tbody", {}, ...rows.map((cells) => row("td", cells))));
}

function comparison([bits = "", fixed = "", count = "", fixedCount = "", summary = ""]: string[]): HTMLElement[] {
  const entry = (name: string, length: string, text: string): HTMLElement[] => [
    make(
      "p",
      {},
      make("progress", { max: Number(fixedCount) || 1, value: Number(length), ariaHidden: "true" }),
      `${name}: ${length} bits`,
    ),
    make("pre", { className: "bits" }, text),
  ];
  return [make("p", {}, summary), ...entry("Huffman", count, bits), ...entry("Fixed-length", fixedCount, fixed)];
}

export class HuffmanView {
  private readonly text: HTMLTextAreaElement;
  private readonly engine: Engine;
  private readonly merges = make("section", { className: "walk", tabIndex: -1, hidden: true });
  private readonly slider = new Slider("Merge", 0, this.merges, (position) => this.ask(position));
  private readonly stage = make("div", { className: "stage" });
  private readonly rest = make("div");
  private events: EngineEvent[] = [];
  /** The merges to show next, if a change has come while the engine was at work. */
  private waiting?: number;
  private isNew = true;

  constructor(panel: HTMLElement, code: Bytes) {
    this.text = find("textarea", panel);
    this.text.oninput = () => this.ask();
    this.merges.append(this.slider.element, this.stage);
    find(".sheet", panel).append(this.merges, this.rest);
    this.engine = new Engine(code, {
      hear: (event) => this.events.push(event),
      changed: (status) => status === "idle" && this.finish(),
    });
  }

  open(): void {
    if (this.isNew) this.ask();
    this.isNew = false;
  }

  /** There are fewer merges than characters, so by default it shows them all. */
  private ask(merges = this.text.value.length): void {
    this.waiting = this.engine.status === "idle" ? undefined : merges;
    if (this.waiting === undefined) this.engine.start({ kind: "huffman", text: this.text.value, merges });
  }

  private finish(): void {
    const events = this.events.splice(0);
    if (this.waiting !== undefined) return this.ask(this.waiting);
    const shown = (kind: string): string[][] =>
      events.flatMap((event) => (event.kind === "shown" && event.fields[0] === kind ? [event.fields.slice(1)] : []));
    const [[forest], [bits]] = [shown("forest"), shown("bits")];
    this.merges.hidden = !forest || !bits;
    if (!forest || !bits) {
      const report = events.find((event) => event.kind === "report");
      return this.rest.replaceChildren(report ? renderReport(report) : make("p", {}, "Type a text to see its code."));
    }
    this.slider.set(Number(forest[0]), Number(forest[1]));
    const trees = shown("tree").map(([className = "", svg = ""]) =>
      Object.assign(picture(svg, "Huffman tree"), { className }),
    );
    this.stage.replaceChildren(make("p", {}, forest[2] ?? ""), make("div", { className: "forest" }, ...trees));
    this.rest.replaceChildren(codeTable(shown("symbol")), ...comparison(bits));
  }
}
