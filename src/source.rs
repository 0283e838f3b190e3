//! Program text: decoding files as people save them, and naming places in them.
//!
//! After decoding, text is UTF-8 with `\n` line ends, and nothing later needs to know how it was saved.

use crate::dialect::Dialect;
use crate::host::{Entry, Host};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::cell::{OnceCell, RefCell};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use thiserror::Error;

/// Keeps positions within 32 bits, and stops an endless file such as a device.
const MOST_FILE_BYTES: u64 = 256 << 20;

/// The name of the part of the library that runs the user's code under `--model`. No other part has a name.
pub const EVALUATOR: &str = "model/evaluator";

const LANDMARK_BYTES: usize = 256;

/// A range of bytes in a source. The empty range at zero stands for no place.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Default)]
pub struct Source {
    /// What reports call it.
    pub name: String,
    pub path: Option<PathBuf>,
    /// The console's text grows as it is typed.
    pub text: RefCell<String>,
    /// Whether it is part of `sicp` rather than the user's own.
    pub bundled: bool,
    /// The line and the column at each multiple of `LANDMARK_BYTES`, as far as they have been needed.
    landmarks: RefCell<Vec<(usize, usize)>>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Rc<Source> {
        Rc::new(Source { name: name.to_owned(), text: text.to_owned().into(), ..Source::default() })
    }

    pub fn bundled(name: &str, text: &str) -> Rc<Source> {
        Rc::new(Source { name: name.to_owned(), text: text.to_owned().into(), bundled: true, ..Source::default() })
    }

    pub fn open(host: &dyn Host, path: &Path) -> Result<Rc<Source>, Unreadable> {
        Ok(Source::of_file(path, decode(&read_bytes(host, path)?)?))
    }

    pub fn of_file(path: &Path, text: String) -> Rc<Source> {
        let name = path.display().to_string();
        Rc::new(Source { name, path: Some(path.to_owned()), text: text.into(), ..Source::default() })
    }

    /// A piece of this text, which can load the same files.
    pub fn excerpt(&self, text: &str) -> Rc<Source> {
        let (name, path) = (self.name.clone(), self.path.clone());
        Rc::new(Source { name, path, text: text.to_owned().into(), ..Source::default() })
    }

    /// A position as `name:line:column`.
    pub fn location(&self, position: usize) -> String {
        let (line, column) = self.line_and_column(position);
        format!("{}:{line}:{column}", self.name)
    }

    /// The line and the column of a position, from 1.
    pub fn line_and_column(&self, position: usize) -> (usize, usize) {
        let (text, mut landmarks) = (self.text.borrow(), self.landmarks.borrow_mut());
        let position = text.floor_char_boundary(position);
        let advance = |start: (usize, usize), bytes: &[u8]| {
            bytes.iter().fold(start, |(line, column), &byte| match byte {
                b'\n' => (line + 1, 1),
                0x80..=0xbf => (line, column),
                _ => (line, column + 1),
            })
        };
        let at = |landmarks: &[(usize, usize)], index: usize| index.checked_sub(1).map_or((1, 1), |i| landmarks[i]);
        let nearest = position / LANDMARK_BYTES;
        for index in landmarks.len()..nearest {
            let next = advance(at(&landmarks, index), &text.as_bytes()[index * LANDMARK_BYTES..][..LANDMARK_BYTES]);
            landmarks.push(next);
        }
        advance(at(&landmarks, nearest), &text.as_bytes()[nearest * LANDMARK_BYTES..position])
    }
}

/// Where a top-level form came from. All its parts share this.
pub struct Origin {
    /// `None` for data given to `eval`.
    pub source: Option<Rc<Source>>,
    pub dialect: &'static Dialect,
    pub span: Span,
    /// Written once, when the form has been expanded.
    pub outline: OnceCell<Outline>,
}

/// What reports need to know of a form's meaning.
pub struct Outline {
    /// Whether it is a definition, an assignment or a `load`, whose value nobody asked for.
    pub is_command: bool,
    /// Each local name, with the text in which it is visible.
    pub locals: Box<[(Rc<str>, Span)]>,
}

impl Origin {
    pub fn new(source: Option<Rc<Source>>, dialect: &'static Dialect, span: Span) -> Rc<Origin> {
        Rc::new(Origin { source, dialect, span, outline: OnceCell::new() })
    }

    /// Its text before a span, in the span and after it.
    pub fn text_around(&self, span: Span) -> Option<[String; 3]> {
        let text = self.source.as_ref()?.text.borrow();
        let Span { start, end } =
            if self.span.start <= span.start && span.end <= self.span.end { span } else { self.span };
        let piece = |start, end| text.get(Span { start, end }.range()).map(str::to_owned);
        Some([piece(self.span.start, start)?, piece(start, end)?, piece(end, self.span.end)?])
    }

    /// Whether it is part of the system or book library, as the Huffman code is not.
    pub fn is_library(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.bundled && source.name.is_empty()) || self.is_evaluator()
    }

    pub fn is_evaluator(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.bundled && source.name == EVALUATOR)
    }

    pub fn is_bundled(&self) -> bool {
        self.source.as_ref().is_some_and(|source| source.bundled)
    }
}

/// Why a file cannot be taken as program text.
#[derive(Debug, Error)]
pub enum Unreadable {
    #[error("No such file or directory")]
    Missing,
    #[error("it is a folder, not a file")]
    Folder,
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it is in DrRacket's graphical format; in DrRacket, choose File > Save Other > Save Definitions As Text")]
    Graphical,
    #[error("it is rich text (RTF); save it as plain text")]
    RichText,
    #[error("it is larger than {} MiB", MOST_FILE_BYTES >> 20)]
    TooLarge,
    #[error("{}", reason(.0))]
    Io(#[from] std::io::Error),
}

/// The system's words for an error, without its number.
pub fn reason(error: &std::io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}

pub fn read_bytes(host: &dyn Host, path: &Path) -> Result<Vec<u8>, Unreadable> {
    if host.entry(path) == Some(Entry::Folder) {
        return Err(Unreadable::Folder);
    }
    let file = match host.open(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Err(Unreadable::Missing),
        opened => opened?,
    };
    let mut bytes = Vec::new();
    if file.take(MOST_FILE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_FILE_BYTES {
        return Err(Unreadable::TooLarge);
    }
    Ok(bytes)
}

/// The encoding that the start of a text declares by its byte-order mark, or betrays by its zero bytes.
pub fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes.chunks_exact(2).take(500);
    let mostly_zero_at =
        |half: usize| units.clone().filter(|unit| unit[half] == 0 && unit[1 - half] != 0).count() * 2 > units.len();
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => Some(encoding),
        None if mostly_zero_at(1) => Some(UTF_16LE),
        None => mostly_zero_at(0).then_some(UTF_16BE),
    }
}

/// Text in UTF-8 or UTF-16. What is neither is taken in the legacy encoding that it looks most like.
pub fn decode_characters(bytes: &[u8]) -> String {
    if let Some(encoding) = marked_encoding(bytes).filter(|&encoding| encoding != UTF_8) {
        return encoding.decode(bytes).0.into_owned();
    }
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    if let Ok(text) = str::from_utf8(unmarked) {
        return text.to_owned();
    }
    // A word of legacy text is seldom good UTF-8 by chance. So where some are, the rest were pasted in.
    let words = || unmarked.split(u8::is_ascii).filter(|word| !word.is_empty());
    let is_good = |word: &[u8]| !word.is_empty() && str::from_utf8(word).is_ok();
    let is_mixed = unmarked.len() < bytes.len() || 20 * words().filter(|word| is_good(word)).count() >= words().count();
    let mut pieces: Vec<Result<&str, &[u8]>> = Vec::new();
    for line in unmarked.split_inclusive(|&byte| byte == b'\n') {
        if is_mixed && line.split(u8::is_ascii).any(is_good) {
            pieces.extend(line.utf8_chunks().flat_map(|chunk| [Ok(chunk.valid()), Err(chunk.invalid())]));
        } else {
            pieces.push(Err(line));
        }
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    pieces.iter().filter_map(|piece| piece.err()).for_each(|legacy| _ = detector.feed(legacy, false));
    detector.feed(&[], true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    pieces.into_iter().map(|piece| piece.map_or_else(|legacy| encoding.decode(legacy).0, Into::into)).collect()
}

pub fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

pub fn decode(bytes: &[u8]) -> Result<String, Unreadable> {
    let start = &bytes[..bytes.len().min(200)];
    if start.starts_with(b"WXME") || (start.starts_with(b"#reader") && start.windows(4).any(|word| word == b"WXME")) {
        return Err(Unreadable::Graphical);
    }
    if start.starts_with(b"{\\rtf") {
        return Err(Unreadable::RichText);
    }
    let mut text = unify_line_ends(decode_characters(bytes));
    // Old editors pad the end with zeros or mark it with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=6 | 14..=25 | 28..=31)).count();
    if text.contains('\0') || controls > 2 + text.len() / 20 || (text.is_empty() && bytes.len() > 3) {
        return Err(Unreadable::Binary);
    }
    Ok(text)
}
