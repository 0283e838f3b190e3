//! Finding the files that a command is to work on.

use crate::source::Unreadable;
use std::path::{Path, PathBuf};

pub const CODE: [&str; 4] = ["scm", "ss", "rkt", "sch"];

pub fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|own| extensions.iter().any(|other| own.eq_ignore_ascii_case(other)))
}

pub fn refusal(path: &Path, why: Unreadable) -> String {
    format!("sicp: cannot read {}: {why}\n", path.display())
}

/// All that is under a folder, in order of name, with a message for each folder that cannot be read.
/// Hidden entries and links to folders are not entered.
pub fn under(folder: &Path) -> Vec<Result<PathBuf, String>> {
    let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = match entries {
        Ok(paths) => paths,
        Err(why) => return vec![Err(refusal(folder, why.into()))],
    };
    paths.retain(|path| path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b".")));
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() && !path.is_symlink() { under(&path) } else { vec![Ok(path)] })
        .collect()
}
