import { expect, test } from "./support.ts";

const RUNAWAYS = {
  "(define (f n) (+ 1 (f n))) (f 0)": "Aborting!: maximum recursion depth exceeded",
  "(let grow ((l '())) (grow (cons l l)))": "Aborting!: out of memory",
  '(let grow ((s "a")) (grow (string-append s s)))': "Aborting!: out of memory",
  "(let grow ((n 3)) (grow (* n n)))": "an exact number may have at most",
  '(let say () (display "more") (say))': "Aborting!: the output has passed",
  "(let say () (newline) (say))": "Aborting!: the output has passed",
  "(display (make-string 20000000 #\\a))": "Aborting!: the output has passed",
  "(let draw () (draw-pairs '(1 2)) (draw))": "Aborting!: too many pictures",
  '(with-output-to-file "big" (lambda () (let say () (display (make-string 999)) (say))))': "may write 4 MiB",
  "(eval (do ((i 0 (+ i 1)) (e 1 `(let ((x ,e)) x))) ((= i 100000) e)) (the-environment))": "may nest at most",
};

for (const [program, message] of Object.entries(RUNAWAYS)) {
  test(`${program} ends`, async ({ learner }) => {
    await learner.run(`(define kept 1) ${program}`);
    await expect(learner.log.locator(".report")).toContainText(message);
    expect((await learner.log.textContent())?.length).toBeLessThan(400_000);
    await learner.gives("kept", "1");
  });
}

test("deep recursion that ends is no runaway", async ({ learner }) => {
  await learner.gives("(let count ((n 1000000)) (if (= n 0) 0 (+ 1 (count (- n 1)))))", "1000000");
});

test("a user's text is never markup", async ({ learner, page }) => {
  const markup = "<img src=x></text></svg><u>&amp;";
  await learner.open({ "<u>.scm": `(define (|${markup}| x) x)` });
  await learner.tab("<u>.scm");
  await learner.press("Run");
  const call = `'(|${markup}| "${markup}")`;
  for (const use of ["display", "draw-pairs", "draw-calls", "trace-steps", "draw-environments", "error", "list"]) {
    await learner.type(`(${use} ${call})`);
    await expect(learner.log.locator("> :not(.typed)").filter({ hasText: "<img src=x>" }).last()).toBeVisible();
  }
  await learner.tab("Huffman");
  await page.getByLabel("Text to encode").fill(markup);
  await expect(page.getByRole("cell", { name: "<", exact: true })).toBeVisible();
  await expect(page.locator("u, img[src=x], parsererror")).toHaveCount(0);
});
