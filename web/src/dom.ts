// Making and finding elements. Strings become text nodes here, so a user's text is never markup.

type Tags = HTMLElementTagNameMap;

export function make<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Omit<Tags[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: (Node | string)[]
): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function find<Found extends Element = HTMLElement>(selector: string, within: ParentNode = document): Found {
  const found = within.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}`);
  return found;
}

/** Code in pieces, with every second one marked. */
export function marked(pieces: string[]): HTMLElement {
  return make("pre", {}, ...pieces.map((piece, index) => (index % 2 ? make("mark", {}, piece) : piece)));
}

/** A link that saves a file when it is clicked. */
export function downloadLink(name: string, contents: BlobPart): HTMLAnchorElement {
  // With this type, a browser will not open a program's own HTML or SVG as part of the page.
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  return make("a", { href, download: name.split("/").at(-1) ?? name }, name);
}

/** Shows a message above the panes, in place of the last on its topic. With no content, it takes that away. */
export function announce(topic: string, ...content: (Node | string)[]): void {
  document.getElementById(`about-${topic}`)?.remove();
  if (content.length === 0) return;
  const dismiss = make("button", { onclick: () => announce(topic) }, "Dismiss");
  find("#alerts").append(make("div", { id: `about-${topic}`, role: "alert" }, make("p", {}, ...content), dismiss));
}

export function reason(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
