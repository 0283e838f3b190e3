import { expect, test } from "./support.ts";

const FACTORIAL = "(define (factorial n) (if (= n 1) 1 (* n (factorial (- n 1)))))\n";
const WITHDRAW = `(define (make-withdraw balance)
  (lambda (amount) (set! balance (- balance amount)) balance))
(define w (make-withdraw 100))
`;

test("steps are walked by the slider and by keys", async ({ learner, page }) => {
  await learner.program.fill(`${FACTORIAL}(factorial 3)`);
  await learner.tab("Steps");
  await page.getByLabel("Order").selectOption("calls");
  await learner.press("Show steps");
  const [now, slider] = [page.locator("#steps .now"), page.getByRole("slider", { name: "Step" })];
  await expect(slider).toHaveAttribute("aria-valuetext", "Step 1 of 6");
  await slider.fill("3");
  await expect(now).toHaveText("(* 3 (* 2 (factorial 1)))");
  await expect(now.locator("mark")).toHaveText("(factorial 1)");
  for (const [key, text] of Object.entries({ ArrowLeft: "(* 3 (factorial 2))", End: "6", Home: "(factorial 3)" })) {
    await slider.press(key);
    await expect(now).toHaveText(text);
  }
  await learner.press("Forward");
  await page.keyboard.press("ArrowRight");
  await expect(slider).toHaveValue("3");
});

test("the last form is stepped, not run first", async ({ learner, page }) => {
  await learner.program.fill("(define (p) (p)) (define (test x y) (if (= x 0) 0 y)) (test 0 (p)) ; 1.5");
  await learner.tab("Steps");
  await expect(page.locator("#steps")).toContainText("it would go on for ever");
  await page.getByLabel("Order").selectOption("normal");
  await learner.press("Show steps");
  await page.getByRole("slider").press("End");
  await expect(page.locator("#steps .now")).toHaveText("0");
});

test("environments are walked, with the call at work highlighted", async ({ learner, page }) => {
  await learner.program.fill(`${WITHDRAW}(+ 1 (w 30))`);
  await learner.tab("Environments");
  const [view, slider] = [page.locator("#frames"), page.getByRole("slider", { name: "Moment" })];
  await expect(slider).toHaveAttribute("max", "7");
  await slider.fill("5");
  await expect(view.locator("mark")).toHaveText("(w 30)");
  await expect(view.locator("svg")).toContainText(/balance: 100.*amount: 30/s);
  await slider.press("ArrowRight");
  await expect(view).toContainText("E2 returns 70.");
  await expect(view.locator("svg")).toContainText("balance: 70");
  await slider.fill("2");
  await expect(view.locator("mark")).toHaveText("(make-withdraw 100)");

  await page.getByLabel("Forms").fill("(let ((x 5)) (map w (list x x)))");
  await learner.press("Show frames");
  await expect(view).toContainText("The let makes frame E3.");
  await slider.fill("4");
  await expect(view.locator("mark")).toHaveText("(map w (list x x))");
  await expect(view.locator("svg")).toContainText("E1  make-withdraw");
});

test("trace-steps and draw-environments can be walked in the transcript", async ({ learner }) => {
  await learner.run(`${FACTORIAL}(trace-steps '(factorial 2)) (draw-environments '(factorial 2))`);
  await expect(learner.log.locator(".now")).toHaveText("2");
  await learner.log.getByRole("slider", { name: "Moment" }).fill("2");
  await expect(learner.log.locator("mark")).toHaveText("(factorial (- n 1))");
  await learner.type("(draw-environments '(factorial 300))");
  await expect(learner.log).toContainText("the first 200 moments");
  await learner.type("(draw-environments '(factorial 'x))");
  await expect(learner.log).toContainText(/at the moment of the error.*not the correct type/s);
});

test("the Huffman view has the book's figures for the book's message", async ({ learner, page }) => {
  await learner.tab("Huffman");
  const [view, text] = [page.locator("#huffman"), page.getByLabel("Text to encode")];
  await text.fill("BACADAEAFABBAAAGAH");
  await expect(view).toContainText("Huffman: 42 bits");
  await expect(view).toContainText("Fixed-length: 54 bits");
  await expect(view.getByRole("row").nth(1).getByRole("cell")).toHaveText(["A", "9", /^[01]$/, /^[01]{3}$/]);
  for (const merges of [0, 1, 6, 7]) {
    await page.getByRole("slider", { name: "Merge" }).fill(String(merges));
    await expect(view.locator("svg")).toHaveCount(8 - merges);
  }
  const many = String.fromCodePoint(...Array.from({ length: 300 }, (_, index) => 0x4e00 + index));
  const cases = { aaa: "one symbol", "😀 😀": "Huffman: 3 bits", "": "Type a text", [many]: "too many different" };
  for (const [typed, shown] of Object.entries(cases)) {
    await text.fill(typed);
    await expect(view).toContainText(shown);
  }
});

test("every view fits a phone, in light and in dark", async ({ learner, page }) => {
  await page.setViewportSize({ width: 340, height: 640 });
  await learner.press("Run");
  const grounds = [];
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    for (const view of ["Steps", "Environments", "Huffman", "Transcript"]) {
      await learner.tab(view);
      await expect(page.getByRole("tabpanel").locator("svg, .now").first()).toBeVisible();
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    }
    grounds.push(await learner.log.locator("svg > rect").evaluate((ground) => getComputedStyle(ground).fill));
  }
  expect(grounds[0]).not.toBe(grounds[1]);
});

test("the keyboard alone reaches everything, and the editor is no trap", async ({ learner, page }) => {
  const reached: string[] = [];
  while (reached.at(-1) !== "REPL" && reached.length < 20) {
    await page.keyboard.press("Tab");
    reached.push(await page.locator(":focus").evaluate((element) => element.ariaLabel ?? element.textContent));
  }
  expect(reached).toEqual(
    expect.arrayContaining(["Run", "Exercise", "Program", "Open", "Copy link", "Transcript", "REPL"]),
  );
  await page.keyboard.type("(+ 1 2)\n");
  await expect(learner.log).toContainText(";Value: 3");
  for (const key of ["Shift+Tab", "Shift+Tab", "ArrowLeft"]) await page.keyboard.press(key);
  await expect(page.locator("#huffman")).toContainText("Huffman: 23 bits");
});
