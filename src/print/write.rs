//! Printing data. What remains to print waits on an explicit stack, and cycles get labels, so
//! printing always ends.

use super::Printer;
use crate::dialect::Notation;
use crate::fault::Result;
use crate::number;
use crate::value::{Alarm, Kind, Value, promise};
use rustc_hash::FxHashMap;

/// Data with no more parts than this are seen to have no cycle without a table.
const SMALL: usize = 2000;
/// After so many bytes, the printer looks at the alarm and the heap limit.
const CHECKING_INTERVAL: usize = 1 << 16;
/// How many elements MIT shows of a list inside a promise.
const PROMISE_BREADTH: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Labels {
    Cycles,
    Shared,
}

#[derive(Clone, Copy)]
pub struct Style {
    /// `write` rather than `display`.
    pub quoted: bool,
    pub labels: Labels,
    /// How many elements of a list or vector to show, and how many levels of them.
    pub breadth: usize,
    pub depth: usize,
    /// After about this many bytes, the rest is `...`.
    pub length: usize,
}

impl Style {
    pub const WRITE: Style =
        Style { quoted: true, labels: Labels::Cycles, breadth: usize::MAX, depth: usize::MAX, length: usize::MAX };
    pub const DISPLAY: Style = Style { quoted: false, ..Style::WRITE };

    pub const fn within(self, length: usize) -> Style {
        Style { length, ..self }
    }
}

#[derive(Clone, Copy)]
struct Label {
    number: Option<usize>,
    is_printed: bool,
}

enum Task {
    /// A value at some depth.
    Value(Value, usize),
    /// What follows an element of a list or a stream: the rest, how many came before, and the depth.
    ListRest(Value, usize, usize),
    StreamRest(Value, usize, usize),
    VectorRest(Value, usize, usize),
    BytesRest(Value, usize),
    Text(&'static str),
    Breadth(usize),
}

/// The part of a compound value at `index`, in the order of printing.
fn part(value: Value, index: usize) -> Option<Value> {
    match value.parts() {
        Some(slots) => slots.get(index).map(|slot| slot.get()),
        None if index > 0 => None,
        None => promise::forced_value(value).or_else(|| Some(labelled_record(value)?.1)),
    }
}

/// The type and the label of one of the library's own records.
fn labelled_record(value: Value) -> Option<(Value, Value)> {
    value.unpack(Kind::Record).map(|[kind, label]| (kind, label)).filter(|(kind, _)| kind.as_symbol().is_some())
}

fn is_small(value: Value) -> bool {
    let mut pending = vec![(value, 0)];
    for _ in 0..SMALL {
        let Some((whole, index)) = pending.pop() else { return true };
        pending.extend(part(whole, index).map(|part| [(whole, index + 1), (part, 0)]).into_iter().flatten());
    }
    false
}

/// The parts that need a label. MIT numbers them as it prints them, and Racket as it meets them a second time.
fn labelled(alarm: &Alarm, value: Value, style: Style, notation: &Notation) -> Result<FxHashMap<Value, Label>> {
    let labels = style.labels;
    let (mut cyclic, mut shared) = (FxHashMap::default(), FxHashMap::default());
    if labels == Labels::Cycles && is_small(value) {
        return Ok(cyclic);
    }
    // Whether each part that has been met is still being walked.
    let mut is_open: FxHashMap<Value, bool> = FxHashMap::from_iter([(value, true)]);
    let mut path = vec![(value, 0)];
    // A text that is cut short ends anyway, so there the search may stop early.
    for step in 0..style.length.saturating_mul(1000) {
        let Some((whole, index)) = path.pop() else { break };
        alarm.check_at(step)?;
        let Some(next) = part(whole, index) else {
            is_open.insert(whole, false);
            continue;
        };
        path.push((whole, index + 1));
        match is_open.get(&next) {
            Some(&is_cycle) => {
                let number = notation.labels_on_meeting.then_some(shared.len());
                let label = *shared.entry(next).or_insert(Label { number, is_printed: false });
                cyclic.extend(is_cycle.then_some((next, label)));
            }
            None if part(next, 0).is_some() => {
                is_open.insert(next, true);
                path.push((next, 0));
            }
            None => {}
        }
    }
    if labels == Labels::Shared || (notation.labels_on_meeting && !cyclic.is_empty()) {
        cyclic.extend(shared);
    }
    Ok(cyclic)
}

/// One value that is being printed.
struct Job<'p, 'm> {
    printer: &'p mut Printer<'m>,
    style: Style,
    text: String,
    tasks: Vec<Task>,
    labels: FxHashMap<Value, Label>,
    next_label: usize,
}

impl Printer<'_> {
    /// Fails only if it is interrupted, or the text would not fit the heap.
    pub fn print(&mut self, value: Value, mut style: Style) -> Result<String> {
        let labels = if part(value, 0).is_some() {
            style.breadth =
                style.breadth.min(self.limit("*unparser-list-breadth-limit*", "param:printer-list-breadth-limit"));
            style.depth = style.depth.min(self.limit("*unparser-list-depth-limit*", "param:printer-list-depth-limit"));
            labelled(&self.memory.heap.alarm, value, style, &self.dialect.notation)?
        } else {
            FxHashMap::default()
        };
        let tasks = vec![Task::Value(value, 0)];
        let mut job = Job { printer: self, style, text: String::new(), tasks, labels, next_label: 0 };
        let mut unchecked = CHECKING_INTERVAL;
        while let Some(task) = job.tasks.pop() {
            job.perform(task)?;
            if job.text.len() > style.length {
                job.text.truncate(job.text.floor_char_boundary(style.length));
                return Ok(job.text + "...");
            } else if job.text.len() > unchecked {
                job.printer.memory.heap.alarm.check()?;
                job.printer.memory.heap.reserve(job.text.len(), 1)?;
                unchecked = job.text.len() + CHECKING_INTERVAL;
            }
        }
        Ok(job.text)
    }

    /// A limit that the program has set, in the old way or the new. It can have set none that it has not mentioned.
    fn limit(&mut self, variable: &str, parameter: &str) -> usize {
        let [variable, parameter] = [variable, parameter].map(|name| {
            let name = self.memory.symbols.intern(name);
            self.memory.environments.find(self.environment, name).map(|global| global.value.get())
        });
        let limit = variable.filter(|&value| value != Value::DEFAULT).or_else(|| self.memory.dynamic_value(parameter?));
        limit.and_then(Value::as_count).map_or(usize::MAX, |limit| limit.max(1))
    }

    /// Like `print`, for a style that limits the length.
    pub fn show(&mut self, value: Value, style: Style) -> String {
        self.print(value, style).unwrap_or_else(|_| "...".to_owned())
    }
}

impl Job<'_, '_> {
    fn perform(&mut self, task: Task) -> Result<()> {
        match task {
            Task::Text(text) => self.text += text,
            Task::Breadth(breadth) => self.style.breadth = breadth,
            Task::Value(value, _) if number::is_number(value) => {
                self.text +=
                    &number::format::format(&self.printer.memory.heap.alarm, value, 10, &self.printer.dialect.notation)?
            }
            Task::Value(value, _) if value.as_bytes().is_some() => {
                self.text += "#u8(";
                self.tasks.push(Task::BytesRest(value, 0));
            }
            Task::BytesRest(bytes, index) => match bytes.as_bytes().and_then(|bytes| bytes.get(index)) {
                None => self.text += ")",
                Some(byte) => {
                    self.text += &format!("{}{}", if index == 0 { "" } else { " " }, byte.get());
                    self.tasks.push(Task::BytesRest(bytes, index + 1));
                }
            },
            Task::Value(value, depth) => self.value(value, depth),
            Task::ListRest(Value::NIL, ..) => self.text += ")",
            Task::ListRest(rest, count, depth) => self.rest(rest.as_pair(), rest, (count, depth), Task::ListRest, ")"),
            Task::StreamRest(tail, count, depth) => match promise::forced_value(tail) {
                None => self.text += " ...}",
                Some(Value::NIL) => self.text += "}",
                Some(_) if self.labels.contains_key(&tail) => {
                    self.rest(None, tail, (count, depth), Task::StreamRest, "}")
                }
                Some(rest) => self.rest(
                    rest.as_pair().filter(|(_, next)| next.is(Kind::Promise)),
                    rest,
                    (count, depth),
                    Task::StreamRest,
                    "}",
                ),
            },
            Task::VectorRest(vector, index, depth) => match part(vector, index) {
                None => self.text += ")",
                Some(_) if index == self.style.breadth => self.text += " ...)",
                Some(item) => {
                    self.text += if index == 0 { "" } else { " " };
                    self.tasks.extend([Task::VectorRest(vector, index + 1, depth), Task::Value(item, depth)]);
                }
            },
        }
        Ok(())
    }

    /// Goes on with the `next` element of a list or stream, or ends it with a dot and the `rest`.
    fn rest(
        &mut self,
        next: Option<(Value, Value)>,
        rest: Value,
        (count, depth): (usize, usize),
        more: fn(Value, usize, usize) -> Task,
        closer: &'static str,
    ) {
        match next.filter(|_| !self.labels.contains_key(&rest)) {
            Some(_) if count == self.style.breadth => self.tasks.extend([Task::Text(closer), Task::Text(" ...")]),
            Some((item, rest)) => {
                self.tasks.extend([more(rest, count + 1, depth), Task::Value(item, depth), Task::Text(" ")])
            }
            None => self.tasks.extend([Task::Text(closer), Task::Value(rest, depth), Task::Text(" . ")]),
        }
    }

    fn value(&mut self, value: Value, depth: usize) {
        if let Some(label) = self.labels.get_mut(&value) {
            let number = *label.number.get_or_insert(self.next_label);
            if std::mem::replace(&mut label.is_printed, true) {
                return self.text += &format!("#{number}#");
            }
            self.text += &format!("#{number}=");
            self.next_label += 1;
        }
        let shows_insides = self.printer.dialect.notation.shows_insides;
        if depth == self.style.depth && (value.is_pair() || value.is(Kind::Vector)) {
            self.text += "...";
        } else if let Some((first, rest)) = value.as_pair() {
            let is_stream = shows_insides && rest.is(Kind::Promise);
            self.text += if is_stream { "{" } else { "(" };
            let more = if is_stream { Task::StreamRest } else { Task::ListRest };
            self.tasks.extend([more(rest, 1, depth + 1), Task::Value(first, depth + 1)]);
        } else if value.is(Kind::Vector) {
            self.text += "#(";
            self.tasks.push(Task::VectorRest(value, 0, depth + 1));
        } else if let Some(result) = promise::forced_value(value).filter(|_| shows_insides) {
            self.text += &format!("#[promise {} (evaluated) ", self.printer.memory.object_number(value));
            self.tasks.extend([
                Task::Text("]"),
                Task::Breadth(self.style.breadth),
                Task::Value(result, depth),
                Task::Breadth(PROMISE_BREADTH),
            ]);
        } else if let Some((kind, label)) = labelled_record(value).filter(|_| shows_insides) {
            self.text += "#[";
            self.printer.print_atom(&mut self.text, kind, true, usize::MAX);
            self.text += &format!(" {}", self.printer.memory.object_number(value));
            self.tasks.push(Task::Text("]"));
            if label.as_string().is_some() {
                self.text += " ";
                self.printer.print_atom(&mut self.text, label, true, usize::MAX);
            } else if label.is_true() {
                self.tasks.extend([Task::Value(label, depth), Task::Text(" ")]);
            }
        } else {
            self.printer.print_atom(&mut self.text, value, self.style.quoted, self.style.length.saturating_add(1));
        }
    }
}
