//! The source is in layers. `src/lib.rs` lists them, lowest first, and each uses only those before it.

use crate::support::project;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

fn layers() -> Vec<String> {
    let text = read_to_string(project("src/lib.rs")).unwrap();
    let name = |line: &str| Some(line.trim_start_matches("pub ").strip_prefix("mod ")?.split_once(';')?.0.to_owned());
    text.lines().filter_map(name).collect()
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

/// Each file of a layer, with its code: no comments and no unit tests.
fn code_of(layer: &str) -> impl Iterator<Item = (PathBuf, String)> {
    rust_files(&project("src").join(layer)).into_iter().map(|file| {
        let text = read_to_string(&file).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        (file, lines.filter(|line| !line.trim_start().starts_with("//")).collect())
    })
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let layers = layers();
    assert_eq!(layers.len() + 2, project("src").read_dir().unwrap().count(), "lib.rs, main.rs and the layers");
    for (height, layer) in layers.iter().enumerate() {
        for (file, code) in code_of(layer) {
            // So many `super`s would reach the crate's root by another road.
            let depth = file.strip_prefix(project("src")).unwrap().components().count();
            let root = "super::".repeat(depth - usize::from(file.ends_with("mod.rs")));
            assert!(!code.contains(&root), "{} leaves its layer through `super`", file.display());
            for path in code.split("crate::").skip(1) {
                let used = path.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
                assert!(layers[..=height].iter().any(|lower| lower == used), "{} uses `{used}`", file.display());
            }
        }
    }
}

#[test]
fn only_the_host_and_the_command_reach_the_world_outside() {
    for layer in layers().iter().filter(|layer| !["host", "check", "cli"].contains(&layer.as_str())) {
        for (file, code) in code_of(layer) {
            for word in ["std::fs", "std::env", "std::process", "thread::sleep", "Instant", "SystemTime", "println!"] {
                assert!(!code.contains(word), "{} uses {word}", file.display());
            }
        }
    }
}

#[test]
fn unsafe_blocks_are_in_the_values_and_the_vm() {
    for layer in layers().iter().filter(|layer| !["value", "vm"].contains(&layer.as_str())) {
        code_of(layer).for_each(|(file, code)| assert!(!code.contains("unsafe {"), "{}", file.display()));
    }
}
