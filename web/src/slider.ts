// A slider with a button on each side. The arrow keys, Home and End move it from anywhere in its owner.

import { make } from "./dom.ts";

export class Slider {
  readonly element: HTMLElement;
  private readonly range: HTMLInputElement;
  private readonly count = make("span", { className: "count" });

  /** Its positions go from `first` up. */
  constructor(
    private readonly noun: string,
    private readonly first: number,
    owner: HTMLElement,
    private readonly moved: (position: number) => void,
  ) {
    this.range = make("input", { type: "range", min: String(first), ariaLabel: noun });
    this.range.oninput = (): void => this.moveTo(this.position);
    const button = (ariaLabel: string, sign: string, step: number): HTMLElement =>
      make("button", { ariaLabel, onclick: () => this.moveTo(this.position + step) }, sign);
    const parts = [button("Back", "←", -1), this.range, button("Forward", "→", 1), this.count];
    this.element = make("div", { className: "row slider" }, ...parts);
    owner.onkeydown = (event): void => {
      const places = { ArrowLeft: this.position - 1, ArrowRight: this.position + 1, Home: first, End: this.last };
      if (!(event.key in places) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      this.moveTo(places[event.key as keyof typeof places]);
    };
  }

  get position(): number {
    return this.range.valueAsNumber;
  }

  get last(): number {
    return Number(this.range.max);
  }

  set(position: number, last: number): void {
    this.range.max = String(last);
    this.range.valueAsNumber = Math.max(this.first, Math.min(position, last));
    this.count.textContent = this.range.ariaValueText = `${this.noun} ${this.position} of ${last}`;
  }

  private moveTo(position: number): void {
    this.set(position, this.last);
    this.moved(this.position);
  }
}
