// Shows the engine's events, one under another. Only the latest stay, so that it is never slow to draw.

import { downloadLink, make, marked } from "./dom.ts";
import { picture } from "./picture.ts";
import type { EngineEvent, Report } from "./protocol.ts";
import { Walk } from "./walk.ts";

/** The weight of a block is about what it costs to lay out, in characters. */
const MOST_WEIGHT = 250_000;
const LINE_WEIGHT = 40;
const PICTURE_BYTES_PER_WEIGHT = 20;
/** Output is cut into blocks of about this weight, so that old lines can go and new ones are cheap. */
const BLOCK_WEIGHT = 10_000;

const PICTURES: Record<string, string> = {
  "draw-huffman-tree": "Huffman tree",
  "draw-pairs": "Box-and-pointer diagram",
  "draw-calls": "Tree of calls",
  "draw-environments": "Environment diagram",
};

function weigh(text: string): number {
  return text.length + LINE_WEIGHT * text.split("\n").length;
}

export function renderReport({ message, marks, hints, backtrace }: Report): HTMLElement {
  const places = marks.flatMap(({ location, label, pieces }) => [
    make("pre", { className: "note" }, label ? `${location}: ${label}` : location),
    marked(pieces),
  ]);
  const calls = backtrace.length > 0 ? ["backtrace, innermost first:", ...backtrace].join("\n") : "";
  return make(
    "div",
    { className: "report" },
    make("pre", { className: "message" }, `;${message}`),
    ...places,
    ...hints.map((hint) => make("pre", { className: "hint" }, `hint: ${hint}`)),
    make("pre", { className: "note" }, calls),
  );
}

export class Sheet {
  private blocks: { element: HTMLElement; weight: number }[] = [];
  private weight = 0;
  /** The block that output goes on in. */
  private output?: HTMLElement;
  private walk?: Walk;
  private readonly gap = make("pre", { className: "note" }, "; Earlier lines are no longer shown.");
  private hasNews = false;

  /** A transcript `follows` what arrives. Any other sheet stays at its start. */
  constructor(
    readonly element: HTMLElement,
    private readonly follows: boolean,
  ) {}

  /** How many characters fit on a line. */
  columns(): number {
    const ruler = make("pre", { className: "ruler" }, "0".repeat(10));
    this.element.append(ruler);
    const columns = (10 * this.element.clientWidth) / ruler.offsetWidth;
    ruler.remove();
    return Math.max(30, Math.floor(columns || 80) - 8);
  }

  clear(): void {
    this.element.querySelectorAll("a").forEach((link) => URL.revokeObjectURL(link.href));
    this.element.replaceChildren();
    [this.blocks, this.weight, this.output, this.walk] = [[], 0, undefined, undefined];
  }

  line(className: string, text: string): void {
    this.add(make("pre", { className }, text), weigh(text));
  }

  hear(event: EngineEvent): void {
    switch (event.kind) {
      case "output":
        return this.write(event.text);
      case "value":
        return this.line("value", event.text);
      case "notice":
        return this.line("note", `;Note: ${event.text}`);
      case "report":
        return this.add(renderReport(event), weigh(event.message) + 10 * LINE_WEIGHT);
      case "file":
        return this.add(make("p", {}, "Written: ", downloadLink(event.name, new Uint8Array(event.bytes))), LINE_WEIGHT);
      case "shown":
        return this.show(event.fields);
    }
  }

  /** After a turn's events. */
  settle(): void {
    this.walk?.draw();
    if (this.follows && this.hasNews) this.element.scrollTop = this.element.scrollHeight;
    this.hasNews = false;
  }

  private show([kind, first = "", second = "", ...rest]: string[]): void {
    if (kind === "picture") {
      this.add(picture(second, PICTURES[first] ?? "Painting"), second.length / PICTURE_BYTES_PER_WEIGHT);
    } else if (kind === "walk") {
      this.walk?.draw();
      this.walk = new Walk(first === "steps", this.follows);
      this.add(this.walk.element, BLOCK_WEIGHT);
    } else if (kind === "moment") {
      this.walk?.add({ caption: first, svg: second, pieces: rest });
      this.hasNews = true;
    } else if (kind === "remark") {
      this.line("note", `; ${first}`);
    }
  }

  private write(text: string): void {
    // A block ends with a line, unless the line itself is too long for one.
    for (const piece of text.match(/(?:[^\n]{0,200}\n){1,50}|[^\n]{1,5000}\n?/gu) ?? []) {
      const last = this.blocks.at(-1);
      const isFull = last && last.weight > BLOCK_WEIGHT * (last.element.lastChild?.nodeValue?.endsWith("\n") ? 1 : 5);
      if (!last || last.element !== this.output || isFull) {
        this.add((this.output = make("pre", {}, piece)), weigh(piece));
      } else {
        last.element.append(piece);
        last.weight += weigh(piece);
        this.grow(weigh(piece));
      }
    }
  }

  private add(element: HTMLElement, weight: number): void {
    this.element.append(element);
    this.blocks.push({ element, weight });
    this.grow(weight);
  }

  private grow(weight: number): void {
    this.hasNews = true;
    this.weight += weight;
    while (this.weight > MOST_WEIGHT && this.blocks.length > 1) {
      const [oldest] = this.blocks.splice(0, 1);
      this.weight -= oldest?.weight ?? 0;
      oldest?.element.replaceWith(this.gap);
    }
  }
}
