//! Hints for the name of a file.

use super::scene::{Scene, quotable};

/// `(load r.scm)` or `(load 'r.scm)`.
pub fn unquoted_file(scene: &Scene<'_>) -> Option<String> {
    let (_, elements) = scene.list_around(scene.range.start + usize::from(!scene.elements().is_empty()))?;
    let [operator, name] = [elements.first()?, elements.get(1)?].map(|element| &scene.text[element.clone()]);
    let name =
        quotable(name.trim_start_matches('\'')).filter(|name| !name.starts_with(['(', '"']) && name.contains('.'))?;
    (operator == "load").then(|| format!("a file's name is a string: write (load \"{}\")", name.replace('\\', "/")))
}

/// A string with the backslashes of a Windows path, on the line of the error.
pub fn backslashes(scene: &Scene<'_>) -> Option<String> {
    let start = scene.text[..scene.range.start].rfind('\n').map_or(0, |end| end + 1);
    let line = scene.text[start..].lines().next()?;
    let is_path = |string: &str| string.get(1..3) == Some(":\\") || (line.contains("(load") && string.contains('\\'));
    let path = line.split('"').skip(1).step_by(2).find(|string| is_path(string) && !string.contains("\\\\"))?;
    let mended = quotable(path).unwrap_or("C:/folder/file.scm").replace('\\', "/");
    Some(format!("in a string a backslash starts an escape, so write a path with forward slashes: \"{mended}\""))
}
