// Working the page as a user does. A test fails if the page throws, or asks the network for anything.

import { test as base, expect, type Locator, type Page } from "@playwright/test";

export { expect };
export const ADDRESS = new URL("../dist/index.html", import.meta.url).href;

export class Learner {
  readonly program: Locator;
  readonly log: Locator;

  constructor(readonly page: Page) {
    this.program = page.getByRole("textbox", { name: "Program" });
    this.log = page.getByRole("log");
  }

  async visit(address = ADDRESS): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(address);
    await this.ready();
  }

  async ready(status = "Ready"): Promise<void> {
    await expect(this.page.getByRole("status")).toHaveText(status);
  }

  async press(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).click();
  }

  async tab(name: string): Promise<void> {
    await this.page.getByRole("tab", { name, exact: true }).click();
  }

  async run(text: string, status = "Ready"): Promise<void> {
    await this.program.fill(text);
    await this.press("Run");
    await this.ready(status);
  }

  async type(text: string, status = "Ready"): Promise<void> {
    await this.page.getByRole("textbox", { name: "REPL" }).fill(text);
    await this.page.keyboard.press("Enter");
    await this.ready(status);
  }

  async gives(text: string, value: string): Promise<void> {
    await this.type(text);
    await expect(this.log.locator("> :last-child")).toHaveText(`;Value: ${value}`);
  }

  async open(files: Record<string, string | Buffer>): Promise<void> {
    const chooser = this.page.waitForEvent("filechooser");
    await this.press("Open");
    const chosen = Object.entries(files).map(([name, text]) => ({
      name,
      mimeType: "text/plain",
      buffer: Buffer.from(text),
    }));
    await (await chooser).setFiles(chosen);
  }
}

export const test = base.extend<{ learner: Learner }>({
  learner: async ({ page }, use) => {
    const troubles: string[] = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on(
      "request",
      (request) => /^(file:.*index|blob:|data:|http:..127)/.test(request.url()) || troubles.push(request.url()),
    );
    const learner = new Learner(page);
    await learner.visit();
    await use(learner);
    expect(troubles).toEqual([]);
  },
});
