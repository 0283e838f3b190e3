//! The messages between the page and the engine. `web/src/protocol.ts` has the same shapes.

use serde::{Deserialize, Serialize};
use sicp_scheme::driver::{self, Report};

/// How much of a long line an error shows on each side of the place.
const CONTEXT_BYTES: usize = 100;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Command {
    Indentation {
        text: String,
    },
    IsComplete {
        text: String,
    },
    Decode {
        bytes: Vec<u8>,
    },
    Start {
        job: Job,
        files: Vec<File>,
        columns: usize,
    },
    /// Lines for the console, or the end of its input; and the files as they now are.
    Feed {
        text: Option<String>,
        files: Vec<File>,
    },
    Stop,
    Advance,
}

#[derive(Deserialize)]
pub struct File {
    pub name: String,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Job {
    /// Runs the file, if there is one, and then what is typed.
    Repl {
        file: Option<String>,
    },
    Grade {
        file: String,
        exercise: String,
    },
    /// With no expression, the last form of the file is taken.
    Steps {
        file: String,
        expression: String,
        order: String,
    },
    /// With no forms, those of the file are taken.
    Frames {
        file: String,
        forms: String,
    },
    Huffman {
        text: String,
        merges: usize,
    },
    Exercises,
}

impl Job {
    pub fn file(&self) -> Option<&str> {
        match self {
            Job::Repl { file } => file.as_deref(),
            Job::Grade { file, .. } | Job::Steps { file, .. } | Job::Frames { file, .. } => Some(file),
            Job::Huffman { .. } | Job::Exercises => None,
        }
    }
}

#[derive(Serialize)]
pub struct Progress {
    pub events: Vec<Event>,
    pub status: Status,
}

#[derive(Serialize, Clone, Copy, PartialEq)]
#[serde(rename_all = "camelCase")]
pub enum Status {
    Running,
    /// The program waits for a line.
    Reading,
    Idle,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Event {
    Output {
        text: String,
    },
    Notice {
        text: String,
    },
    Value {
        text: String,
    },
    Report {
        message: String,
        marks: Vec<Mark>,
        hints: Vec<String>,
        backtrace: Vec<String>,
    },
    Shown {
        fields: Vec<String>,
    },
    /// The program has written this file.
    File {
        name: String,
        bytes: Vec<u8>,
    },
}

#[derive(Serialize)]
pub struct Mark {
    /// None for what was typed at the REPL.
    file: Option<String>,
    location: String,
    /// In UTF-16 units, as the editor counts.
    from: usize,
    to: usize,
    /// Its line: before the place, at it, and after it.
    pieces: [String; 3],
    label: &'static str,
}

impl Event {
    pub fn of_report(Report { message, marks, hints, backtrace, .. }: Report) -> Event {
        Event::Report { message, marks: marks.iter().map(Mark::of).collect(), hints, backtrace }
    }
}

impl Mark {
    fn of(driver::Mark { source, range, label }: &driver::Mark) -> Mark {
        let text = source.text.borrow();
        let [start, end] = [range.start, range.end].map(|position| text.floor_char_boundary(position));
        let before = &text[text.floor_char_boundary(start.saturating_sub(CONTEXT_BYTES))..start];
        let rest = text[start..text.floor_char_boundary(start + CONTEXT_BYTES)].split('\n').next().unwrap_or_default();
        let (at, after) = rest.split_at(end.saturating_sub(start).min(rest.len()));
        let [from, to] = [start, end].map(|position| text[..position].encode_utf16().count());
        Mark {
            file: source.path.as_deref().map(crate::browser::name_of),
            location: source.location(start),
            from,
            to,
            pieces: [before.rsplit('\n').next().unwrap_or_default(), at, after].map(str::to_owned),
            label,
        }
    }
}
