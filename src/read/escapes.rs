//! Backslash escapes in strings and barred symbols. MIT and Racket share only the commonest.

use crate::dialect::Lexicon;

/// An ill-formed escape, from after its backslash up to the character that shows it to be so.
pub struct IllFormed<'t>(pub &'t str);

pub fn from_hex(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

/// Splits off up to `most` digits.
fn digits(text: &str, radix: u32, most: usize) -> (&str, &str) {
    text.split_at(text.chars().take(most).take_while(|digit| digit.is_digit(radix)).count())
}

/// The character that the text after a backslash stands for, and the rest of that text.
pub fn escape<'t>(text: &'t str, lexicon: &Lexicon) -> Result<(char, &'t str), IllFormed<'t>> {
    let mut characters = text.chars();
    let (letter, rest) = (characters.next().unwrap_or('\\'), characters.as_str());
    let through = |rest: &str| {
        let culprit = rest.chars().next().map_or(0, char::len_utf8);
        IllFormed(&text[..text.len() - rest.len() + culprit])
    };
    let hexadecimal = |most: usize| {
        let (hex, rest) = digits(rest, 16, most);
        from_hex(hex).map(|character| (character, rest)).ok_or_else(|| through(rest))
    };
    let as_in_c = lexicon.has_c_escapes;
    let character = match letter {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        'a' => '\x07',
        'b' => '\x08',
        'e' if as_in_c => '\x1b',
        'f' if as_in_c => '\x0c',
        'v' if as_in_c => '\x0b',
        'x' if as_in_c => return hexadecimal(2),
        'u' if as_in_c => return hexadecimal(4),
        'U' if as_in_c => return hexadecimal(8),
        'x' => {
            let (hex, rest) = digits(rest, 16, usize::MAX);
            let character = if hex.is_empty() { Some('\0') } else { from_hex(hex) };
            return character.zip(rest.strip_prefix(';')).ok_or_else(|| through(rest));
        }
        '0'..='7' if as_in_c || letter < '4' => {
            let (octal, rest) = digits(text, 8, 3);
            let code = u8::from_str_radix(octal, 8).ok().filter(|_| as_in_c || octal.len() == 3);
            // MIT takes three characters before it looks at them.
            let third = text.char_indices().nth(2).map_or("", |(at, _)| &text[at..]);
            return code.map(|code| (code.into(), rest)).ok_or_else(|| through(third));
        }
        other => other,
    };
    Ok((character, rest))
}

/// The text that a literal's inside stands for. A backslash at the end of a line joins it to the next only `in_string`.
pub fn unescape<'t>(mut text: &'t str, in_string: bool, lexicon: &Lexicon) -> Result<String, IllFormed<'t>> {
    let mut plain = String::with_capacity(text.len());
    while let Some((before, after)) = text.split_once('\\') {
        plain.push_str(before);
        if let Some(next_line) = after.trim_start_matches([' ', '\t']).strip_prefix('\n').filter(|_| in_string) {
            text = next_line.trim_start_matches([' ', '\t']);
        } else {
            let character;
            (character, text) = escape(after, lexicon)?;
            plain.push(character);
        }
    }
    Ok(plain + text)
}
