// Keeping the work in the browser's storage. What is there and cannot be understood is never lost.

import { announce } from "./dom.ts";
import { fromJson, toJson, TooNew, type Work } from "./formats.ts";

const KEY = "sicp";
const ADVICE = "Your text is still here; use Save to keep it as a file.";

export class Store {
  /** Whether the page has text that the storage lacks. */
  isBehind = false;
  private isTooNew = false;

  /** `changed` hears of what another tab has saved. */
  constructor(changed: () => void) {
    addEventListener("storage", (event) => {
      if (event.key === KEY && !this.isBehind) changed();
    });
    addEventListener("beforeunload", (event) => {
      if (this.isBehind) event.preventDefault();
    });
  }

  load(): Work | undefined {
    let json: string | null = null;
    try {
      json = localStorage.getItem(KEY);
      return json === null ? undefined : fromJson(json);
    } catch (error) {
      this.isTooNew = error instanceof TooNew;
      if (json === null || this.isTooNew) return void this.complain(error);
      announce("damage", "The saved work is damaged. All that was stored is in recovered.txt.");
      return { files: [{ name: "recovered.txt", text: json }], current: "recovered.txt" };
    }
  }

  save(work: Work): void {
    try {
      if (this.isTooNew) throw new TooNew();
      localStorage.setItem(KEY, toJson(work));
      this.isBehind = false;
      announce("storage");
    } catch (error) {
      if (!this.isBehind) this.complain(error);
      this.isBehind = true;
    }
  }

  private complain(error: unknown): void {
    const why =
      error instanceof TooNew
        ? "The browser's storage holds the work of a newer version of this page, which is left as it is"
        : error instanceof DOMException && error.name === "QuotaExceededError"
          ? "The browser's storage is full"
          : "The browser refuses this page its storage";
    announce("storage", `${why}, so changes will not survive a reload. ${ADVICE}`);
  }
}
