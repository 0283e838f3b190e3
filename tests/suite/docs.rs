//! The transcripts in the README and the docs stay true.

use crate::support::{project, sicp};

#[test]
fn the_transcripts_in_the_docs_are_true() {
    for pages in ["docs", "README.md"] {
        sicp(&["check", project(pages).to_str().unwrap()]).prints(0, ", 0 differ");
    }
}
