// The open files. Nothing that arrives takes the place of a file that is there.
//
// The files of a link are guests, in a folder of their own. They are saved only once one of them is edited.

import example from "./example.scm?raw";
import type { Work } from "./formats.ts";
import type { SourceFile } from "./protocol.ts";
import { Store } from "./storage.ts";

export class Workspace {
  private own: SourceFile[] = [{ name: "example.scm", text: example }];
  private guests: SourceFile[] = [];
  private chosen = "";
  private readonly store = new Store(() => this.restore());

  /** `changed` hears of all but edits. */
  constructor(private readonly changed: () => void) {}

  get files(): SourceFile[] {
    return [...this.own, ...this.guests];
  }

  get current(): SourceFile {
    return this.files.find((file) => file.name === this.chosen) ?? this.own[0] ?? { name: "", text: "" };
  }

  restore(): void {
    const work = this.store.load();
    this.own = work?.files ?? this.own;
    this.chosen ||= work?.current ?? this.current.name;
    this.guests = this.guests.filter((guest) => !this.own.some((file) => file.name === guest.name));
    this.changed();
  }

  choose(name: string): void {
    this.chosen = name;
    if (this.own.includes(this.current)) this.store.save({ files: this.own, current: this.current.name });
    this.changed();
  }

  edit(text: string): void {
    const { name } = this.current;
    if (this.guests.includes(this.current)) this.own.push(...this.dismissGuests());
    this.own = this.own.map((file) => (file.name === name ? { name, text } : file));
    this.store.save({ files: this.own, current: name });
  }

  /** Gives the name that the file is known by here. */
  add({ name, text }: SourceFile): string {
    const isFree = (name: string): boolean => this.files.every((file) => file.name !== name || file.text === text);
    let free = name;
    for (let number = 2; !isFree(free); number++) free = name.replace(/(\.[^./]*)?$/, `-${number}$1`);
    if (!this.files.some((file) => file.name === free)) this.own.push({ name: free, text });
    this.choose(free);
    return free;
  }

  close(): void {
    const closed = this.current;
    if (this.guests.includes(closed)) this.dismissGuests();
    this.own = this.own.filter((file) => file !== closed);
    if (this.own.length === 0) this.own.push({ name: "untitled.scm", text: "" });
    this.choose(this.current.name);
  }

  receive({ files, current }: Work): void {
    let folder = "link/";
    for (let number = 2; this.own.some((file) => file.name.startsWith(folder)); number++) folder = `link-${number}/`;
    this.guests = files.map(({ name, text }) => ({ name: folder + name, text }));
    this.choose(folder + current);
  }

  /** The current file, and those beside it that it names in a string, and so on. */
  program(): Work {
    const folder = this.current.name.replace(/[^/]*$/, "");
    const beside = this.files.filter((file) => file.name.startsWith(folder));
    const others = beside.map(({ name, text }) => ({ name: name.slice(folder.length), text }));
    const current = this.current.name.slice(folder.length);
    const files = new Set(others.filter((file) => file.name === current));
    for (const { text } of files) {
      const strings = Array.from(text.matchAll(/(?<=")(?:\.\/)?([^"\n]+)(?=")/g), (match) => match[1]);
      const isNamed = ({ name }: SourceFile): boolean => strings.some((it) => name === it || name === `${it}.scm`);
      others.filter(isNamed).forEach((file) => files.add(file));
    }
    return { files: [...files], current };
  }

  /** The link goes from the address too, or a reload would bring them back. */
  private dismissGuests(): SourceFile[] {
    history.replaceState(null, "", location.href.split("#")[0]);
    return this.guests.splice(0);
  }
}
