//! The numbers of exercises, as people put them in the names of files and folders.

use std::path::Path;

const CHAPTERS: std::ops::RangeInclusive<u32> = 1..=5;
const CHAPTER_WORDS: [&str; 9] = ["", "c", "ch", "chap", "chapter", "chp", "cap", "section", "sec"];

fn numbers(text: &str) -> Vec<&str> {
    text.split(|letter: char| !letter.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect()
}

fn spelled(chapter: &str, exercise: &str) -> Option<String> {
    let chapter = chapter.parse().ok().filter(|chapter| CHAPTERS.contains(chapter))?;
    Some(format!("{chapter}.{}", exercise.parse::<u32>().ok()?))
}

/// Whether a word has the shape of an exercise's number.
pub fn is_number(word: &str) -> bool {
    word.split_once('.').is_some_and(|(a, b)| [a, b].iter().all(|part| numbers(part) == [*part]))
}

/// Such a word as the graders spell it.
pub fn of_word(word: &str) -> String {
    word.split_once('.').and_then(|(chapter, exercise)| spelled(chapter, exercise)).unwrap_or(word.to_owned())
}

/// From the file's name, with the chapter from a folder if need be; or else from the name of its folder.
pub fn of_path(path: &Path) -> Option<String> {
    let path = std::path::absolute(path).ok()?.with_extension("");
    let mut names = path.iter().rev().map(|name| name.to_string_lossy().to_lowercase());
    let (own, folders) = (names.next()?, names.collect::<Vec<String>>());
    if !numbers(&own).is_empty() {
        return of_name(&own, &folders);
    }
    // A folder such as 2.3 is more likely a section.
    let (folder, above) = folders.split_first()?;
    of_name(folder, above).filter(|number| folder.starts_with('e') || !matches!(number.as_bytes()[2..], [b'1'..=b'5']))
}

fn of_name(name: &str, folders: &[String]) -> Option<String> {
    let chapter_of = |folder: &'_ String| {
        let digits = *numbers(folder).first()?;
        let word = folder.split(digits).next()?.trim_end_matches(['-', '_', ' ', '.']);
        CHAPTER_WORDS.contains(&word).then(|| digits.to_owned())
    };
    let is_section = |parts: &[&str]| parts.iter().all(|part| part.len() == 1) && name.contains(&parts.join("."));
    match numbers(name)[..] {
        [digits] if digits.len() == 3 && !digits.starts_with('0') => spelled(&digits[..1], &digits[1..]),
        [exercise] => spelled(&folders.iter().take(3).find_map(chapter_of)?, exercise),
        [a, b, c, ..] if is_section(&[a, b, c]) => None,
        [chapter, exercise, ..] => spelled(chapter, exercise),
        [] => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_name_exercises() {
        let paths = "ex2.68.scm 2_68.rkt ch2/68.scm Chapter-02/2.3/exercise-68.scm ex268.scm 2.68/mine.scm e-02-68b.ss";
        paths.split(' ').for_each(|path| assert_eq!(of_path(path.as_ref()).as_deref(), Some("2.68"), "{path}"));
        assert_eq!(of_path("ex1.03.scm".as_ref()).as_deref(), Some("1.3"));
        for path in ["/2.3.4.scm", "/notes/68.scm", "/notes/mine.scm", "/9.1.scm", "/3.3/queue.scm"] {
            assert_eq!(of_path(path.as_ref()), None, "{path}");
        }
    }
}
