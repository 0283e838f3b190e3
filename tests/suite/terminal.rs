//! The REPL through a real pseudo-terminal.

use crate::support::Folder;
use rexpect::session::{PtySession, spawn_command};

struct Terminal(PtySession);

impl Terminal {
    fn open(folder: &Folder, variables: &[(&str, &str)]) -> Terminal {
        let mut command = folder.command(&[]);
        command.env("TERM", "xterm").envs(variables.iter().copied());
        let mut terminal = Terminal(spawn_command(command, Some(20_000)).unwrap());
        terminal.expect("Try (decode sample-message sample-tree)");
        terminal.expect("1 ]=> ");
        terminal
    }

    fn send(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Returns what came before.
    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// Waits for an answer, and then until the editor has the terminal again.
    #[track_caller]
    fn answer(&mut self, text: &str) -> String {
        let before = self.expect(text);
        self.expect("\x1b[?2004h");
        before
    }
}

#[test]
fn entries_span_lines_with_indentation_and_are_kept_between_runs() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.send("(if (string? \")\")\r(+ 40\r2))\r");
    terminal.answer(";Value: 42");
    terminal.send("\x04");
    terminal.0.exp_eof().unwrap();
    assert!(folder.read("history").contains("(if (string? \")\")\\n          (+ 40\\n             2))"));

    let mut terminal = Terminal::open(&folder, &[]);
    terminal.send("\x1b[A\r");
    terminal.answer(";Value: 42");
}

#[test]
fn tab_completes_bound_names_and_the_matching_parenthesis_lights_up() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.send("(define my-long-name sample-tree)\r");
    terminal.answer(";Value: my-long-name");
    terminal.send("(decode sample-mes\t my-lo\t)");
    terminal.expect("\x1b[1;7m(\x1b[0mdecode");
    terminal.send("\r");
    terminal.answer(";Value: (a d a b b c a)");
}

#[test]
fn many_forms_can_be_pasted_at_once() {
    for (start, end) in [("\x1b[200~", "\x1b[201~\r"), ("", "")] {
        let folder = Folder::new();
        let mut terminal = Terminal::open(&folder, &[]);
        terminal.send(&format!("{start}(define a 1)\r(define b\r  2)\r(+ a b)\r{end}"));
        [";Value: a", ";Value: b", ";Value: 3"].into_iter().for_each(|value| _ = terminal.expect(value));
    }
}

#[test]
fn ctrl_c_stops_a_program_and_keeps_the_definitions() {
    for name in ["xterm", "dumb"] {
        let folder = Folder::new();
        let mut terminal = Terminal::open(&folder, &[("TERM", name)]);
        terminal.send("(define kept 7) (begin (display (* 111 3)) (let loop () (loop)))\n");
        terminal.expect("333");
        terminal.send("\x03");
        terminal.expect(";Quit!");
        terminal.expect("1 ]=> ");
        terminal.send("(begin (display (* 111 4)) (read))\n");
        terminal.expect("444");
        // The editor draws what was printed again, once it has the terminal.
        terminal.expect(if name == "dumb" { "" } else { "444" });
        terminal.send("\x03");
        terminal.expect(";Quit!");
        terminal.expect("1 ]=> ");
        terminal.send("kept\n");
        terminal.expect(";Value: 7");
    }
}

#[test]
fn errors_have_colour_unless_it_is_unwanted() {
    for (variable, has_colour) in [(("NO_COLOR", ""), true), (("NO_COLOR", "1"), false), (("TERM", "dumb"), false)] {
        let folder = Folder::new();
        let mut terminal = Terminal::open(&folder, &[variable]);
        terminal.send("nowhere\n");
        assert_eq!(terminal.expect(";Unbound variable: nowhere").ends_with("\x1b[1;31m"), has_colour);
    }
}

#[test]
fn a_history_with_a_stray_byte_keeps_its_lines_and_grows() {
    let folder = Folder::new().with("history", b"#V2\n(old \"caf\xe9\")\n(older)\n");
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.send("(+ 40 2)\r");
    terminal.answer(";Value: 42");
    assert_eq!(folder.read("history"), "#V2\n(old \"café\")\n(older)\n(+ 40 2)\n");
}

#[test]
fn an_interrupt_ends_a_wait_for_a_pipe() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};
    let folder = Folder::new();
    let mut child = folder.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    writeln!(child.stdin.as_ref().unwrap(), "(begin (write-line 'waiting) (read))").unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), "waiting");
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(lines.next().unwrap().unwrap(), ";Quit!");
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_line_can_be_put_into_the_middle_of_an_entry() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    // Up, the end of that line, and Enter. Then down, the end, and Enter.
    terminal.send("(list 1\r3)\x1b[A\x05\r2\x1b[B\x05\r");
    terminal.answer(";Value: (1 2 3)");
    terminal.send("(list 4)\x02\x1b\r5\x05\r");
    terminal.answer(";Value: (4 5)");
}

#[test]
fn an_entry_that_will_not_end_says_where_a_parenthesis_is_missing() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.send("\x1b[200~(define (f x)\r  (if (> x 0\r      1\r      2))\x1b[201~\r");
    terminal.expect("missing at the end of line 2, for (> x 0");
}

#[test]
fn pasted_prompts_and_tabs_do_no_harm_and_tab_finds_files() {
    let folder = Folder::new().with("my-answers.scm", "(define found 'yes)");
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.send("1 ]=> (define\tx\t(list\t\"1 ]=>\"\t20))\r");
    terminal.answer(";Value: x");
    terminal.send("(load \"my-a\t\")\r");
    terminal.answer(";Value: found");
    terminal.send("2 error> x\r");
    terminal.answer(";Value: (\"1 ]=>\" 20)");
}

#[test]
fn a_huge_value_is_cut_and_a_bundled_answer_is_named_once() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    terminal.send("(iota 5000)\r");
    assert!(!terminal.answer("(write it) shows all").contains("4999"));
    terminal.send("(encode '(a) sample-tree)\r");
    terminal.answer("`encode-symbol` is the bundled answer to exercise 2.68");
    terminal.send("(encode '(b) sample-tree) 'end\r");
    assert!(!terminal.answer(";Value: end").contains("bundled"));
    let piped = folder.pipe(&[], "(encode '(a) sample-tree) (iota 5000)");
    assert!(piped.out.starts_with(";Value: (0)\n;Value: (0 1") && piped.out.ends_with("4999)\n"));
}
