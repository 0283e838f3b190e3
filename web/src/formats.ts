// What users keep: the saved text and links. `docs/page.md` describes both, and every later page must open them.

import { fromBase64, gunzip, gzip, toBase64 } from "./bytes.ts";
import type { SourceFile } from "./protocol.ts";

const VERSION = 1;
const MOST_LINK_CHARACTERS = 100_000;
const MOST_LINK_BYTES = 1_000_000;

/** At least one file, each with a name of its own. `current` names the one in the editor. */
export interface Work {
  files: SourceFile[];
  current: string;
}

export class TooNew extends Error {}

function isFile(value: unknown): value is SourceFile {
  const { name, text } = Object(value) as Record<string, unknown>;
  return (
    typeof text === "string" && typeof name === "string" && name.split("/").every((part) => !/^\.{0,2}$/.test(part))
  );
}

export function toJson({ files, current }: Work): string {
  return JSON.stringify({ version: VERSION, current, files: files.map(({ name, text }) => ({ name, text })) });
}

export function fromJson(json: string): Work {
  const { version, files, current } = Object(JSON.parse(json)) as Record<string, unknown>;
  if (typeof version === "number" && version > VERSION) throw new TooNew();
  if (version === VERSION && Array.isArray(files) && files.every(isFile) && typeof current === "string") {
    const names = new Set(files.map((file) => file.name));
    if (names.size === files.length && names.has(current)) {
      return { current, files: files.map(({ name, text }) => ({ name, text: text.replace(/\r\n?/g, "\n") })) };
    }
  }
  throw new SyntaxError("not a set of files");
}

export async function toFragment(work: Work): Promise<string> {
  const json = toJson(work);
  const fragment = `#v${VERSION}=${toBase64(await gzip(json))}`;
  if (fragment.length <= MOST_LINK_CHARACTERS && new Blob([json]).size <= MOST_LINK_BYTES) return fragment;
  throw new Error("This program is too large for a link. Save it as a file instead.");
}

/** What it throws is fit to show to the user. */
export async function fromFragment(fragment: string): Promise<Work> {
  try {
    if (fragment.length > MOST_LINK_CHARACTERS) throw new RangeError();
    const [, version, packed = ""] = /^#v(\d+)=(.*)$/.exec(fragment) ?? [];
    if (Number(version) > VERSION) throw new TooNew();
    return fromJson(new TextDecoder().decode(await gunzip(fromBase64(packed), MOST_LINK_BYTES)));
  } catch (cause) {
    const why =
      cause instanceof TooNew
        ? "was made by a newer version of this page"
        : cause instanceof RangeError
          ? "is too large"
          : "is damaged; perhaps part of it was cut off";
    throw new Error(`This link cannot be opened: it ${why}. Your own work is unchanged.`, { cause });
  }
}
