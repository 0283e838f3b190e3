//! What the book defines, and where: for `borrow`, the grader and the hints. The files are in `scheme/shelf`.

use super::bundle::LOADABLE;
use super::index::definitions;

const SECTIONS: &str = include_str!("../../scheme/shelf/sections.txt");
const HELPERS: &str = include_str!("../../scheme/shelf/helpers.scm");
const EARLIER_ANSWERS: &str = include_str!("../../scheme/shelf/earlier.scm");

const HUFFMAN_SECTION: &str = "2.3.4";
/// The exercises of that section give these, though they rest on the answers.
const GIVEN_IN_EXERCISES: [&str; 4] = ["sample-tree", "sample-message", "encode", "generate-huffman-tree"];

pub struct Helper {
    pub section: &'static str,
    pub file: &'static str,
    pub text: &'static str,
}

/// The word after the last `heading` that comes before `rest` of a file.
fn heading_of(file: &'static str, rest: &str, heading: &str) -> Option<&'static str> {
    file[..file.len() - rest.len()].rsplit_once(heading)?.1.split([':', '\n', '\r']).next()
}

/// The exercise under which the bundled Huffman code defines a name.
pub fn huffman_exercise(name: &str) -> Option<&'static str> {
    let (_, rest) = definitions(LOADABLE[0].1).find(|&(other, _)| other == name)?;
    heading_of(LOADABLE[0].1, rest, "\n;;; Exercise ")
}

/// The definition of a name that is in force at a section: the latest up to there, or else the first after.
pub fn helper(name: &str, section: &str, with_answers: bool) -> Option<Helper> {
    let is_given = huffman_exercise(name).is_none() || GIVEN_IN_EXERCISES.contains(&name);
    let shelves =
        [(("helpers.scm", HELPERS), true), (LOADABLE[0], is_given), (("helpers.scm", EARLIER_ANSWERS), with_answers)];
    let found = shelves.into_iter().filter(|&(_, is_open)| is_open).flat_map(|((file, all), _)| {
        definitions(all).filter(|&(other, _)| other == name).map(move |(_, rest)| Helper {
            section: heading_of(all, rest, "\n;;; §").unwrap_or(HUFFMAN_SECTION),
            file,
            text: rest.find("\n(").map_or(rest, |end| &rest[..end]),
        })
    });
    let (earlier, later): (Vec<Helper>, Vec<Helper>) = found.partition(|helper| helper.section <= section);
    earlier.into_iter().max_by_key(|helper| helper.section).or(later.into_iter().next())
}

/// The first section whose text defines a name.
pub fn section_of(name: &str) -> Option<&'static str> {
    let mut rows = SECTIONS.lines().filter_map(|row| row.split_once(' '));
    rows.find(|(_, names)| names.split(' ').any(|other| other == name)).map(|(section, _)| section)
}
