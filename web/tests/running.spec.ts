import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { ADDRESS, expect, test } from "./support.ts";

const project = (path: string): string => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

test("one click decodes the sample, from a disk and from a server", async ({ learner }) => {
  const file = readFileSync(new URL(ADDRESS));
  expect(file.length).toBeLessThan(4_000_000);
  const server = createServer((_, response) => response.setHeader("content-type", "text/html").end(file));
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  for (const address of [ADDRESS, `http://127.0.0.1:${(server.address() as AddressInfo).port}/some/folder/`]) {
    await learner.visit(address);
    await learner.press("Run");
    await expect(learner.log).toContainText("(a d a b b c a)");
    await expect(learner.log.getByRole("img", { name: "Huffman tree" })).toContainText("{a b d c} 8");
  }
  server.close();
});

test("the editor colours, matches and indents", async ({ learner, page }) => {
  await learner.program.fill("");
  await learner.program.pressSequentially('(define (f x)\n(if x\n"yes"\n42))');
  expect(await learner.program.locator(".cm-line").allTextContents()).toEqual([
    "(define (f x)",
    "  (if x",
    '      "yes"',
    "      42))",
  ]);
  await expect(page.locator("#editor .cm-matchingBracket")).toHaveText(["(", ")"]);
  const colour = (text: string) => learner.program.getByText(text).evaluate((found) => getComputedStyle(found).color);
  expect(new Set(await Promise.all(["define", '"yes"', "42", "(if x"].map(colour))).size).toBe(4);
});

test("Ctrl-Enter runs afresh, and the REPL shares the definitions", async ({ learner, page }) => {
  await learner.program.fill("(define (twice x) (* 2 x))\n(display (twice 4))");
  await page.keyboard.press("Control+Enter");
  await expect(learner.log).toHaveText("8");
  await expect(learner.program.locator(".cm-line")).toHaveCount(2);
  await learner.gives("(twice 21)", "42");
  await learner.type("(twice");
  await learner.page.keyboard.type("it)\n");
  await expect(learner.log).toContainText(";Value: 84");
  await page.keyboard.press("ArrowUp");
  await expect(page.getByRole("textbox", { name: "REPL" })).toHaveText("(twice it)");
  await learner.run("(twice 1)");
  await expect(learner.log).toContainText("Unbound variable: twice");
});

test("an error is marked in the editor, with its hint", async ({ learner, page }) => {
  await learner.run('(define (double x) (* 2 x)) ; 😀 é\n(display "😀") (duoble 4)');
  await expect(learner.log).toContainText("Unbound variable: duoble");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("duoble");
  await page.locator(".cm-lintRange-error").hover();
  await expect(page.locator(".cm-tooltip")).toContainText("did you mean `double`?");
  await learner.gives("(double 4)", "8");
  await learner.run("(+ 1 2)");
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
});

test("each kind of picture is SVG, but for one that is written to a string", async ({ learner }) => {
  await learner.run("(define (f n) (if (= n 0) 0 (f (- n 1)))) (draw-pairs '(1 2)) (draw-calls '(f 2)) (paint wave)");
  await expect(learner.log.locator("svg")).toHaveCount(3);
  await learner.gives("(string-null? (with-output-to-string (lambda () (draw-pairs '(1)))))", "#f");
});

test("choosing an exercise grades the editor's text", async ({ learner, page }) => {
  await learner.program.fill("(define (last-pair l) (if (null? (cdr l)) (car l) (last-pair (cdr l))))");
  await page.getByLabel("Exercise").selectOption("2.17");
  await expect(learner.log).toContainText(/Exercise 2.17 fails.*wanted:/s);
  await learner.program.fill("(let loop () (loop)) (define (last-pair l) (if (null? (cdr l)) l (last-pair (cdr l))))");
  await learner.press("Grade");
  await expect(learner.log).toContainText("Exercise 2.17 passes");
});

test("Stop keeps the definitions", async ({ learner, page }) => {
  await learner.run("(define x 1) (define (spin) (spin)) (spin)", "Running…");
  await learner.press("Stop");
  await learner.ready();
  const slow = ["(expt 7 300000)", "(length long)", "(sleep-current-thread 100000)"];
  await learner.type("(define long (iota 300000))");
  for (const step of slow) {
    await learner.type(`(begin (do ((i 0 (+ i 1))) ((= i 100000))) (let loop () ${step} (loop)))`, "Running…");
    await page.waitForTimeout(300);
    await page.keyboard.press("Escape");
    await learner.ready();
    await learner.gives("x", "1");
  }
});

test("(read) waits for a line, so a driver loop runs", async ({ learner, page }) => {
  const waiting = "Waiting for input";
  await learner.run(
    '(define (driver-loop) (display "? ") (display (* 2 (read))) (newline) (driver-loop)) (driver-loop)',
    waiting,
  );
  await learner.type("21", waiting);
  await learner.type("1 2", waiting);
  await expect(learner.log).toHaveText("? 21\n42\n? 1 2\n2\n? 4\n? ");
  await learner.press("Stop");
  await learner.ready();
  await learner.type("(read-line)", waiting);
  await learner.gives("an (open line", '"an (open line"');
  await learner.type("(eof-object? (read))", waiting);
  await page.keyboard.press("Control+d");
  await expect(learner.log).toContainText(";Value: #t");
});

test("a Racket file runs as Racket runs it, and another language is refused", async ({ learner }) => {
  await learner.open({ "language.rkt": project("tests/racket/language.rkt") });
  await expect(learner.program).toContainText("#lang racket");
  await learner.press("Run");
  await expect(learner.log).toContainText(project("tests/racket/language.txt").split("\n").slice(0, -3).join("\n"));
  await learner.run("#lang typed/racket\n1");
  await expect(learner.log).toContainText("#lang typed/racket is not supported");
});

test("numbers and indices are as wide as on a 64-bit machine", async ({ learner }) => {
  await learner.gives("(list (* 4294967296 4294967296) (+ 2147483647 1))", "(18446744073709551616 2147483648)");
  for (const form of [
    "(vector-ref (vector 1) 4294967296)",
    '(string-ref "a" 4294967296)',
    "(make-vector 4294967297)",
  ]) {
    await learner.type(form);
    await expect(learner.log.locator("> :last-child")).toHaveClass("report");
  }
});
