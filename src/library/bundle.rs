//! The Scheme files that are built into `sicp`.

use crate::source::{EVALUATOR, Source};
use crate::value::environment::Environment;
use std::rc::Rc;

/// Each name with the text of `scheme/NAME.scm`.
macro_rules! files {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../scheme/", $name, ".scm")))),*]
    };
}

type Files = &'static [(&'static str, &'static str)];

/// Those that `load` finds when no file of the user's has the name.
pub const LOADABLE: [(&str, &str); 2] = [
    ("huffman.scm", include_str!("../../scheme/huffman.scm")),
    ("huffman-tools.scm", include_str!("../../scheme/huffman-tools.scm")),
];

/// Those whose definitions are read one by one (`index`), with the environment that offers their names.
pub const INDEXED: [(Environment, Files); 4] = [
    (
        Environment::SYSTEM,
        files!(
            "system/conditions" "system/control" "system/debugging" "system/errors" "system/generics" "system/io"
            "system/lists" "system/macros" "system/model" "system/numbers" "system/options" "system/parts" "system/pathnames"
            "system/regexp" "system/sequences" "system/srfi-1" "system/streams" "system/strings" "system/syntax"
            "system/tables" "system/threads" "system/trees" "system/turns"
        ),
    ),
    (Environment::THREADS, files!("system/thread-package")),
    (
        Environment::BOOK,
        files!("book/amb" "book/basics" "book/concurrency" "book/learner" "book/painters" "book/pictures"),
    ),
    (Environment::MODULE_NAMES, files!("book/racket")),
];

/// Those that are read whole at their first use (`scheme/system/parts.scm`).
pub const PARTS: Files = files!(
    "grading/chapter-1" "grading/chapter-2" "grading/chapter-3" "grading/checks" "grading/grader" "grading/huffman"
    "grading/limits" "grading/streams" "grading/symbols"
    "help/borrow" "help/help" "help/topics"
    "racket/base" "racket/check-expect" "racket/data" "racket/lists" "racket/loops" "racket/match" "racket/modules"
    "racket/printer" "racket/rackunit" "racket/streams" "racket/structs" "racket/text" "racket/trace"
    "page/frames" "page/huffman" "page/jobs" "page/show"
    "model/environments" "model/evaluator" "model/sandbox" "model/syntax"
    "views/calls" "views/frames" "views/frames-svg" "views/frames-text" "views/rewriting" "views/scene"
    "views/spelling" "views/steps" "views/terms"
    "pictures/grid" "pictures/huffman" "pictures/layout" "pictures/lines" "pictures/pairs" "pictures/places"
    "pictures/route" "pictures/svg" "pictures/text"
);

pub fn part(name: &str) -> Option<Rc<Source>> {
    let (_, text) = PARTS.iter().find(|(other, _)| *other == name)?;
    Some(Source::bundled(if name == EVALUATOR { name } else { "" }, text))
}
