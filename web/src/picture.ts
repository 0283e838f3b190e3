// The engine's SVG, as an element. The style sheet gives its few colours their dark forms.

import { make } from "./dom.ts";

/** A picture shrinks to fit, but one with text no further than this, so that it can be read. */
const SMALLEST_SCALE = 0.6;

export function picture(svg: string, description: string): HTMLElement {
  // `scheme/pictures/svg.scm` has escaped all of the user's text, and no program can send SVG of its own.
  const image = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  image.role = "img";
  image.ariaLabel = description;
  const smallest = `${Number(image.getAttribute("width")) * SMALLEST_SCALE}px`;
  image.style[image.querySelector("text") ? "minWidth" : "width"] = smallest;
  return make("figure", {}, image);
}
