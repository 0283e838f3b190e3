//! The transcripts in the README and the docs stay true.

use crate::support::{files_in, project, sicp};

#[test]
fn the_transcripts_in_the_docs_are_true() {
    let pages = files_in("docs", "md").into_iter().chain([project("README.md")]);
    let with_transcripts: Vec<_> =
        pages.filter(|page| std::fs::read_to_string(page).unwrap().contains("\n1 ]=> ")).collect();
    assert!(with_transcripts.len() >= 4);
    for page in with_transcripts {
        sicp(&["check", page.to_str().unwrap()]).prints(0, ", 0 differ");
    }
}
