// `npm run bench`: times `benches/programs` on the page, beside the native command and BiwaScheme in the same browser.
// A time is the median of three runs, and every output is checked. The command must be built: `cargo build --release`.

import type { Browser } from "@playwright/test";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ADDRESS, expect, type Learner, test } from "../tests/support.ts";

const project = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const PEER_PATIENCE_MS = 60_000;

interface Biwa {
  Interpreter: new (onError: (error: Error) => void) => { evaluate(text: string, done: () => void): void };
  Port: { current_output: unknown; StringOutput: new () => { output_string(): string } };
}

async function median(time: () => number | Promise<number>): Promise<number> {
  return [await time(), await time(), await time()].sort((a, b) => a - b)[1] ?? NaN;
}

function natively(path: string, expected: string): number {
  const start = performance.now();
  const output = execFileSync(project("target/release/sicp"), ["-q", path], { encoding: "utf8" });
  const time = performance.now() - start;
  expect(output.trim()).toBe(expected);
  return time;
}

/** From the click on Run until the page is ready again. */
async function onPage({ page, log }: Learner, expected: string): Promise<number> {
  const time = await page.getByRole("status").evaluate(
    (status) =>
      new Promise<number>((finished) => {
        const start = performance.now();
        document.getElementById("run")?.click();
        new MutationObserver(() => finished(performance.now() - start)).observe(status, { childList: true });
      }),
  );
  await expect(log).toContainText(expected);
  return time;
}

/** One run only, as it is long. */
async function inBiwa(browser: Browser, text: string, expected: string): Promise<number | string> {
  const page = await browser.newPage();
  await page.addScriptTag({ path: project("web/node_modules/biwascheme/release/biwascheme-min.js") });
  const run = page.evaluate(
    ([text, expected]) =>
      new Promise<number | string>((finished) => {
        const { Interpreter, Port } = (window as unknown as { BiwaScheme: Biwa }).BiwaScheme;
        const [output, start] = [new Port.StringOutput(), performance.now()];
        Port.current_output = output;
        // It has these only under their R6RS names, and all its numbers are flonums.
        const aliases =
          "(define quotient div) (define remainder mod) (define modulo mod) (define (exact->inexact x) x)";
        new Interpreter(() => finished("fails")).evaluate(aliases + text, () =>
          finished(output.output_string().trim() === expected ? performance.now() - start : "differs"),
        );
      }),
    [text, expected] as const,
  );
  const patience = new Promise<string>((finished) => setTimeout(finished, PEER_PATIENCE_MS, "over 60 s").unref());
  const outcome = await Promise.race([run.catch(() => "fails"), patience]);
  await page.context().close();
  return outcome;
}

test("race", async ({ learner, browser, page }) => {
  test.setTimeout(0);
  const ready = await median(async () => {
    await page.goto("about:blank");
    await page.goto(ADDRESS, { waitUntil: "commit" });
    const time = await page.waitForFunction(
      () => document.getElementById("status")?.textContent === "Ready" && performance.now(),
    );
    return Number(await time.jsonValue());
  });
  console.log(
    `Ready after ${ready.toFixed(0)} ms\n\n| program | native ms | page ms | page / native | BiwaScheme / page |`,
  );
  const ratios = [];
  for (const name of readdirSync(project("benches/programs")).filter((name) => name !== "startup.scm")) {
    const path = project(`benches/programs/${name}`);
    const text = readFileSync(path, "utf8");
    const expected = /^;; prints (.*)/m.exec(text)?.[1] ?? "";
    await learner.program.fill(text);
    const [native, own] = [await median(() => natively(path, expected)), await median(() => onPage(learner, expected))];
    const peer = await inBiwa(browser, text, expected);
    ratios.push(own / native);
    const cells = [
      native.toFixed(0),
      own.toFixed(0),
      (own / native).toFixed(2),
      typeof peer === "string" ? peer : (peer / own).toFixed(0),
    ];
    console.log(`| ${name.replace(".scm", "")} | ${cells.join(" | ")} |`);
  }
  console.log(`| geometric mean | | | ${(ratios.reduce((a, b) => a * b) ** (1 / ratios.length)).toFixed(2)} | |`);
});
