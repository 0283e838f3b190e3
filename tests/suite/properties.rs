//! Seeded property tests.

use crate::huffman::with_tools;
use crate::support::{Folder, value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use sicp_scheme::{Error, Interpreter, Options};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(234), failure_persistence: None, ..Config::default() }
}

/// An expression that builds a datum without the reader's help for symbols, strings and characters.
fn datum() -> impl Strategy<Value = String> {
    let text = prop_oneof![any::<String>(), "[-+.0-9a-fiA#|\\\\;'\" \t\n/@]{0,5}"].prop_map(|text| {
        format!(
            "(list->string (map integer->char '({})))",
            text.chars().map(|character| format!("{} ", u32::from(character))).collect::<String>()
        )
    });
    let atom = prop_oneof![
        any::<i128>().prop_map(|n| n.to_string()),
        (any::<i64>(), 1..u64::MAX).prop_map(|(above, below)| format!("(/ {above} {below})")),
        any::<f64>().prop_map(|x| format!("(* 1. {x:e})")),
        (any::<i8>(), -1e9..1e9).prop_map(|(re, im): (i8, f64)| format!("(make-rectangular {re} {im:e})")),
        any::<char>().prop_map(|character| format!("(integer->char {})", u32::from(character))),
        any::<u8>().prop_map(|byte| format!("(bytevector {byte})")),
        text.clone(),
        text.prop_map(|text| format!("(string->symbol {text})")),
        "#t|#f|'\\(\\)",
    ];
    atom.prop_recursive(4, 24, 4, |inner| {
        ("list|vector|cons\\* 0", prop::collection::vec(inner, 0..4))
            .prop_map(|(maker, parts)| format!("({maker} {})", parts.join(" ")))
    })
}

/// Scraps of Scheme, which get further into the reader and the expander than random bytes do.
const SCRAPS: &str = "((\\(|\\)|\\(|\\)| |'|`|,@?|\\.|#[(;|\\\\!eu0-1=#]|\"|\\||x|1|é|define|lambda|let|cond|else|=>|do|case|define-syntax|syntax-rules|\\.\\.\\.|_|#!optional|define-record-type|set!) ?){0,30}";

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn what_write_prints_reads_back_equal(datum in datum()) {
        let program = format!("(define x {datum}) (equal? x (read (open-input-string (with-output-to-string (lambda () (write x))))))");
        prop_assert_eq!(value(&mut Interpreter::new(), &program), "#t");
    }

    #[test]
    fn any_text_is_refused_or_compiles(texts in prop::collection::vec(prop_oneof![SCRAPS, any::<Vec<u8>>().prop_map(|bytes| String::from_utf8_lossy(&bytes).into_owned())], 20)) {
        let mut scheme = Interpreter::new();
        for text in texts {
            // The call compiles the text, but does not reach it, so it cannot loop.
            match scheme.eval(&format!("(define (f x) (if x (let () {text}\n) 'compiled)) (gc-flip) (f #f)")) {
                Ok(value) => prop_assert_eq!(value.to_string(), "compiled"),
                Err(error) => prop_assert!(matches!(error, Error::Syntax(_) | Error::Runtime(_)), "{error}"),
            }
        }
    }

    #[test]
    fn decode_undoes_encode_and_both_trees_cost_the_same(weights in prop::collection::vec(0..50u32, 2..20), picks in prop::collection::vec(0..1000usize, 0..30)) {
        let pairs: String = weights.iter().enumerate().map(|(index, weight)| format!("(s{index} {weight})")).collect();
        let message = format!("({})", picks.iter().map(|pick| format!("s{}", pick % weights.len())).collect::<Vec<_>>().join(" "));
        let mut scheme = with_tools();
        value(&mut scheme, &format!("(define pairs '({pairs})) (define trees (list (generate-huffman-tree pairs) (heap-huffman-tree pairs)))"));
        prop_assert_eq!(value(&mut scheme, &format!("(map (lambda (tree) (decode (encode '{message} tree) tree)) trees)")), format!("({message} {message})"));
        prop_assert_eq!(value(&mut scheme, "(and (apply = (map weighted-path-length trees)) (huffman-code? (code-table (car trees)) pairs))"), "#t");
    }
}

const SAMPLES: &str = "(define (samples)
  (list 0 1 -1 3 (expt 2 61) (- (expt 10 30)) 1/2 2.5 -0. 1e300 +nan.0 +inf.0 1+2i #\\a (string-copy \"ab\") (string) 'a #f '() #!default #!eof
        (list 1 2) (cons 1 2) (list (list 'a 1)) (vector 1 2) (bytevector 1 200) (cons-stream 1 '()) (delay 1) list (make-equal-hash-table)
        (open-input-string \"x\") (open-output-string) (open-output-bytevector) system-global-environment (values) (guard (e (#t e)) (car 0))))";

/// Parts of the names whose results depend on the clock, on chance or on earlier calls.
const CHANGING: &str = "random time clock current- gc-flip symbol identifier gensym file thread 2d- put load";

/// The name of each procedure that the source defines in Rust or in the bundled libraries.
fn procedure_names() -> Vec<String> {
    let sources = [("src/library/primitives", "rs"), ("scheme/system", "scm"), ("scheme/book", "scm")]
        .into_iter()
        .flat_map(|(folder, extension)| crate::support::files_in(folder, extension));
    let text: String = sources.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let starts = ["pure(\"", "mutator(\"", "action(\"", "rare(\"", "control(\"", "\n(define ("];
    let names = starts
        .iter()
        .flat_map(|start| text.split(start).skip(1))
        .map(|rest| rest.split(['"', ' ', ')']).next().unwrap().to_owned());
    names
        .filter(|name| {
            !name.starts_with('%')
                && !["exit", "emergency-exit", "restart", "cd", "sleep-current-thread"].contains(&name.as_str())
        })
        .collect()
}

/// The compiler inlines a plain call, and makes an `apply` in the general way.
#[test]
fn every_procedure_does_the_same_called_plainly_and_through_apply() {
    let (folder, mut random, names) = (Folder::new(), fastrand::Rng::with_seed(234), procedure_names());
    assert!(names.len() > 400);
    let mut options = Options::default();
    options.heap_mib = 16;
    let mut scheme = Interpreter::with_options(&options);
    // Files are made in the scratch folder, and `#lang` brings in the last layer of names.
    value(&mut scheme, &format!("#lang sicp\n(cd {:?}) {SAMPLES}", folder.path("")));
    let count = scheme.eval("(length (samples))").unwrap().as_i64().unwrap() as usize;
    for name in names {
        let each = (0..count).flat_map(|index| [vec![index], vec![index; 2]]);
        let mixed: Vec<Vec<usize>> =
            (0..60).map(|round| (0..2 + round % 3).map(|_| random.usize(..count)).collect()).collect();
        for picks in each.chain(mixed).chain([vec![]]) {
            let operands: String = picks.iter().map(|pick| format!("(list-ref all {pick}) ")).collect();
            let [plain, applied] =
                [format!("({name} {operands})"), format!("(apply {name} (list {operands}))")].map(|call| {
                    let outcome = scheme.eval(&format!("(let ((all (samples))) (newline) {call})"));
                    (outcome.map(|value| value.to_string()), scheme.take_output())
                });
            let is_repeatable = !CHANGING.split(' ').any(|part| name.contains(part));
            assert!(plain == applied || !is_repeatable, "{name} {picks:?}: {plain:?}, {applied:?}");
        }
    }
}
