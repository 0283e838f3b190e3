import type { Download } from "@playwright/test";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { ADDRESS, expect, Learner, test } from "./support.ts";

const stored = (name: string): string => readFileSync(new URL(`stored/${name}`, import.meta.url), "utf8").trim();
const contents = async (download: Promise<Download>): Promise<string> =>
  readFileSync(await (await download).path(), "utf8");
const fragment = (text: string): string => `#v1=${gzipSync(text).toString("base64url")}`;

test("opened files load each other, and are saved", async ({ learner, page }) => {
  const utf16 = Buffer.from('\ufeff(define word "café")\r\n(define (bad) (car 0))\r\n', "utf16le");
  await learner.open({ "lib.scm": utf16, "main.scm": '(load "lib") (display word)' });
  await expect(learner.program).toContainText("load");
  await learner.press("Run");
  await expect(learner.log).toHaveText("café");
  await learner.type("(bad)");
  await learner.tab("lib.scm");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("(car 0)");
  await learner.program.fill('(define word "tea")');
  await learner.gives('(begin (load "lib.scm") word)', '"tea"');
  const download = page.waitForEvent("download");
  await learner.press("Save");
  expect((await download).suggestedFilename()).toBe("lib.scm");
  expect(await contents(download)).toBe('(define word "tea")');
});

test("opening a file never replaces another, and one that is no text is refused", async ({ learner, page }) => {
  await learner.open({
    "example.scm": "1",
    "picture.png": Buffer.from([137, 80, 0, 0, 1, 2, 3, 0, 0, 0, 5]),
    "big.scm": "1".repeat(3e6),
  });
  await expect(page.getByRole("alert")).toContainText(/called example-2.scm.*binary file.*larger than 2 MiB/);
  await learner.tab("example.scm");
  await expect(learner.program).toContainText("sample-tree");
});

test("what a program writes is offered, and leaves the editor's text alone", async ({ learner, page }) => {
  await learner.run('(with-output-to-file "example.scm" (lambda () (write 42)))');
  await expect(learner.program).toContainText("with-output-to-file");
  const download = page.waitForEvent("download");
  await learner.log.getByRole("link", { name: "example.scm" }).click();
  expect(await contents(download)).toBe("42");
});

test("the text survives a reload, and a second tab follows the first", async ({ learner, context }) => {
  const second = new Learner(await context.newPage());
  await second.visit();
  await learner.program.fill("(mine λ)");
  await expect(second.program).toHaveText("(mine λ)");
  await learner.page.reload();
  await expect(learner.program).toHaveText("(mine λ)");
});

test("a link carries a program and what it loads, runs nothing and replaces nothing", async ({ learner, page }) => {
  await learner.open({
    "private.scm": "secret",
    "lib.scm": "(define n 1)",
    "main.scm": '(load "lib.scm") (display n)',
  });
  await expect(learner.program).toContainText("load");
  await learner.press("Copy link");
  const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
  await learner.tab("lib.scm");
  await learner.program.fill("(define n 2)");

  await learner.visit(link);
  const guests = page.getByRole("tab", { name: "link/" });
  await expect(guests).toHaveText(["link/main.scm", "link/lib.scm"]);
  await expect(learner.log).toBeEmpty();
  await learner.press("Run");
  await expect(learner.log).toHaveText("1");
  await learner.visit();
  await expect(learner.program).toHaveText("(define n 2)");
  await expect(guests).toHaveCount(0);

  await page.goto(link);
  await expect(learner.program).toContainText("load");
  await learner.program.fill("(edited)");
  await page.reload();
  await expect(learner.program).toHaveText("(edited)");
  await learner.tab("main.scm");
  await expect(learner.program).toContainText("load");
});

test("the stored examples of version 1 open", async ({ learner, page }) => {
  await page.evaluate((json) => localStorage.setItem("sicp", json), stored("saved-1.json"));
  for (const address of [ADDRESS, ADDRESS + stored("link-1.txt")]) {
    await learner.visit(address);
    await expect(page.getByRole("tab", { selected: true }).first()).toHaveText(
      address === ADDRESS ? "main.scm" : "link/main.scm",
    );
    await learner.press("Run");
    await expect(learner.log).toHaveText("§ 144");
  }
});

test("a bad link is explained, and loses nothing", async ({ learner, page }) => {
  await learner.program.fill("(mine)");
  const links = [
    [stored("link-1.txt").slice(0, -9), "damaged"],
    ["#v1=%%%", "damaged"],
    [fragment('{"version":1,"current":"../a","files":[{"name":"../a","text":""}]}'), "damaged"],
    [fragment("null"), "damaged"],
    ["#v2=abc", "newer version"],
    [fragment(" ".repeat(50e6)), "too large"],
    [`#v1=${"A".repeat(200_000)}`, "too large"],
  ] as const;
  for (const [link, why] of links) {
    await learner.visit(ADDRESS + link);
    await expect(page.getByRole("alert")).toContainText(why);
    await expect(learner.program).toHaveText("(mine)");
  }
});

test("full storage is announced, and keeps what it had", async ({ learner, page }) => {
  await learner.program.fill("(old)");
  await page.evaluate(() => {
    for (let size = 1 << 23, key = 0; size > 0; key++) {
      try {
        localStorage.setItem(`filler ${key}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await learner.run(`(+ 1 2) ; ${"long ".repeat(20)}`);
  await expect(page.getByRole("alert")).toContainText("storage is full");
  await expect(learner.log).toHaveText(";Value: 3");
  expect(await page.evaluate(() => localStorage.getItem("sicp"))).toContain("(old)");
});

test("refused storage is announced, and the page works", async ({ learner, page }) => {
  await page.addInitScript(() => {
    Object.defineProperty(window, "localStorage", {
      get() {
        throw new DOMException("denied", "SecurityError");
      },
    });
  });
  await learner.visit();
  await learner.run("(+ 1 2)");
  await expect(page.getByRole("alert")).toContainText("refuses");
  await expect(learner.log).toHaveText(";Value: 3");
});

test("saved work that cannot be understood is not lost", async ({ learner, page }) => {
  await page.evaluate(() => localStorage.setItem("sicp", '{"version":1,"files":[{"text":"(precious'));
  await learner.visit();
  await expect(learner.program).toContainText("(precious");
  await page.evaluate(() => localStorage.setItem("sicp", '{"version":2}'));
  await learner.visit();
  await learner.program.fill("(new)");
  await expect(page.getByRole("alert")).toContainText("newer version");
  expect(await page.evaluate(() => localStorage.getItem("sicp"))).toBe('{"version":2}');
});
