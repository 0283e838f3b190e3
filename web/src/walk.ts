// A run that can be walked forwards and backwards: substitution steps, or environment diagrams.

import { make, marked } from "./dom.ts";
import { picture } from "./picture.ts";
import { Slider } from "./slider.ts";

export interface Moment {
  caption: string;
  svg: string;
  pieces: string[];
}

export class Walk {
  readonly element = make("div", { className: "walk", role: "group", tabIndex: -1 });
  private readonly stage = make("div", { className: "stage" });
  private readonly moments: Moment[] = [];
  private readonly slider: Slider;
  private isDrawn = false;

  /** While moments arrive it stays at the first, unless it `follows` them. */
  constructor(
    private readonly isOfSteps: boolean,
    private follows: boolean,
  ) {
    this.slider = new Slider(isOfSteps ? "Step" : "Moment", 1, this.element, () => {
      this.follows = this.isDrawn = false;
      this.draw();
      this.stage.querySelector(".now")?.scrollIntoView({ block: "nearest" });
    });
    this.element.hidden = true;
    this.element.append(this.slider.element, this.stage);
  }

  add(moment: Moment): void {
    const count = this.moments.push(moment);
    this.slider.set(this.follows || count === 1 ? count : this.slider.position, count);
    this.isDrawn &&= !this.follows;
    this.element.hidden = false;
  }

  /** Brings the stage up to date. Earlier steps stay in sight, as the shape of a process is in their outline. */
  draw(): void {
    const moment = this.moments[this.slider.position - 1];
    if (this.isDrawn || !moment) return;
    this.isDrawn = true;
    if (!this.isOfSteps) {
      const { pieces, caption, svg } = moment;
      this.stage.replaceChildren(marked(pieces), make("p", {}, caption), picture(svg, "Environment diagram"));
      return;
    }
    const lines = this.moments.slice(0, this.slider.position).flatMap((step) => {
      const line = step === moment ? marked(step.pieces) : make("pre", {}, step.pieces.join(""));
      line.className = step === moment ? "now" : "past";
      return step.caption ? [make("pre", { className: "note" }, step.caption.replace(/^/gm, "; ")), line] : [line];
    });
    this.stage.replaceChildren(...lines);
  }
}
