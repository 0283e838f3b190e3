//! A job on a driver, run a few milliseconds at a time, so that the worker can hear of a Stop in between.

use crate::browser::{Browser, now};
use crate::protocol::{Event, File, Job, Progress, Status};
use sicp_scheme::driver::{
    self, Driver, Ending, Input, OnError, Options, Preamble, Problem, Request, Shows, Source, parentheses,
};
use std::collections::VecDeque;

/// A tab has less memory than a process.
const HEAP_MIB: usize = 256;
const STACK_MIB: usize = 128;

const TURN_MILLISECONDS: f64 = 25.0;
/// The fuel between two looks at the clock. It starts low and doubles while the calls are quick.
const MOST_FUEL: usize = 4096;

/// What a program may show between two inputs.
const MOST_OUTPUT_BYTES: usize = 1_000_000;
const MOST_PICTURE_BYTES: usize = 40_000_000;
const MOST_PICTURES: usize = 200;
const LONGEST_VALUE: usize = 10_000;

pub struct Session {
    driver: Driver,
    browser: Browser,
    /// The requests after the present one. If `is_repl`, the console follows them.
    requests: VecDeque<Request>,
    is_repl: bool,
    is_at_console: bool,
    status: Status,
    events: Vec<Event>,
    output_bytes: usize,
    picture_bytes: usize,
    /// The exercises whose bundled answers have been pointed out.
    named: Vec<&'static str>,
}

fn request(input: Input, shows: Shows) -> Request {
    Request { input, shows, on_error: OnError::Stop }
}

/// A text without its last form, and that form.
fn split_last(text: &str) -> (&str, &str) {
    let wrapped = format!("({text}\n)");
    let mut forms = parentheses::enclosing(&wrapped, wrapped.len() - 1).unwrap_or_default().elements;
    while forms.len() > 1 && &wrapped[forms[forms.len() - 2].clone()] == "#;" {
        forms.truncate(forms.len() - 2);
    }
    // A text that cannot be read is left whole, for the reader to say why.
    let last = forms.last().filter(|_| parentheses::is_complete(text));
    last.and_then(|last| text.split_at_checked(last.start - 1)).unwrap_or((text, ""))
}

fn plan(job: Job, browser: &Browser) -> Vec<Request> {
    let call = |name, arguments: &[&str]| {
        request(Input::Call(name, arguments.iter().map(|&word| word.to_owned()).collect()), Shows::Nothing)
    };
    let text_of = |file: &str| String::from_utf8(browser.contents(file).unwrap_or_default()).unwrap_or_default();
    let run =
        |file: &str, text: &str, shows| request(Input::Text(Source::of_file(file.as_ref(), text.to_owned())), shows);
    if let Some(file) = job.file()
        && let Some(language) = Preamble::of(&text_of(file)).unknown_language()
    {
        return vec![call("error", &[&format!("#lang {language} is not supported; try #lang sicp")])];
    }
    match job {
        Job::Repl { file } => file.iter().map(|file| run(file, &text_of(file), Shows::Expressions)).collect(),
        Job::Grade { file, exercise } => vec![call("%grade-files", &[&exercise, &file])],
        Job::Steps { file, expression, order } => {
            let text = text_of(&file);
            let (program, expression) = if expression.is_empty() { split_last(&text) } else { (&*text, &*expression) };
            vec![run(&file, program, Shows::Nothing), call("%page-job", &["steps", expression, &order])]
        }
        Job::Frames { file, forms } if forms.is_empty() => vec![call("%page-job", &["frames-of-file", &file])],
        Job::Frames { file, forms } => {
            vec![run(&file, &text_of(&file), Shows::Nothing), call("%page-job", &["frames-of-text", &forms])]
        }
        Job::Huffman { text, merges } => vec![call("%page-job", &["huffman", &text, &merges.to_string()])],
        Job::Exercises => vec![call("%page-job", &["exercises"])],
    }
}

/// Even the smallest picture takes the page a while to draw.
fn weight(fields: &[String]) -> usize {
    let is_new = fields.first().is_some_and(|kind| kind == "picture" || kind == "walk");
    fields.iter().map(String::len).sum::<usize>().max(if is_new { MOST_PICTURE_BYTES / MOST_PICTURES } else { 0 })
}

fn cut(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(LONGEST_VALUE) {
        let left = text[end..].chars().count();
        text.replace_range(end.., &format!(" ...\n;{left} more characters"));
    }
    text
}

impl Session {
    pub fn new(job: Job, files: Vec<File>, columns: usize) -> Session {
        let mut options = Options::default();
        (options.heap_mib, options.stack_mib) = (HEAP_MIB, STACK_MIB);
        options.huffman = !matches!(job, Job::Grade { .. });
        // Only the model evaluator keeps the frames that the program makes before the walk.
        options.model = matches!(&job, Job::Frames { forms, .. } if !forms.is_empty());
        let browser = Browser::new(files, columns);
        let mut session = Session {
            driver: Driver::new(&options, Box::new(browser.clone())),
            is_repl: matches!(job, Job::Repl { .. }),
            is_at_console: false,
            requests: plan(job, &browser).into(),
            browser,
            status: Status::Running,
            events: Vec::new(),
            output_bytes: 0,
            picture_bytes: 0,
            named: Vec::new(),
        };
        session.begin_next();
        session
    }

    pub fn feed(&mut self, text: Option<&str>, files: Vec<File>) -> Progress {
        self.browser.set_opened(files);
        self.driver.feed(text);
        (self.output_bytes, self.picture_bytes, self.status) = (0, 0, Status::Running);
        self.advance()
    }

    pub fn stop(&mut self) -> Progress {
        if self.status != Status::Idle {
            self.driver.alarm().interrupt();
            self.status = Status::Running;
        }
        self.advance()
    }

    pub fn advance(&mut self) -> Progress {
        let (start, mut fuel) = (now(), 1);
        self.driver.refuel(fuel);
        while self.status == Status::Running {
            let event = self.driver.next_event();
            if matches!(event, driver::Event::Paused) {
                fuel = (2 * fuel).min(MOST_FUEL);
                self.driver.refuel(fuel);
            }
            self.take(event);
            if now() - start > TURN_MILLISECONDS {
                break;
            }
        }
        if self.status != Status::Running {
            self.tell_of_files();
        }
        Progress { events: std::mem::take(&mut self.events), status: self.status }
    }

    fn begin_next(&mut self) {
        self.is_at_console = self.requests.is_empty() && self.is_repl;
        let console =
            Request { input: Input::Console { is_terminal: true }, shows: Shows::Everything, on_error: OnError::GoOn };
        match self.requests.pop_front().or(self.is_repl.then_some(console)) {
            Some(request) => self.driver.start(request),
            None => self.status = Status::Idle,
        }
    }

    fn take(&mut self, event: driver::Event) {
        match event {
            driver::Event::Output(text) | driver::Event::ErrorOutput(text) => self.write(text),
            driver::Event::Notice(text) if self.has_room(text.len(), 0) => self.events.push(Event::Notice { text }),
            driver::Event::Shown(fields) if self.has_room(0, weight(&fields)) => {
                self.events.push(Event::Shown { fields })
            }
            driver::Event::Value(answer) if self.is_at_console || !answer.written.is_empty() => {
                self.tell(Event::Value { text: cut(answer.lines()) })
            }
            driver::Event::Report(mut report) if report.problem != Problem::EndOfInput => {
                report.message = match report.problem {
                    Problem::Interrupted if self.output_bytes > MOST_OUTPUT_BYTES => {
                        format!("Aborting!: the output has passed {MOST_OUTPUT_BYTES} bytes")
                    }
                    Problem::Interrupted if self.is_flooded() => "Aborting!: too many pictures".to_owned(),
                    _ => cut(report.message),
                };
                self.tell(Event::of_report(*report));
            }
            driver::Event::Prompt { .. } => self.name_borrowed_answers(),
            driver::Event::WantsInput if self.driver.is_at_prompt() => self.status = Status::Idle,
            driver::Event::WantsInput if self.is_repl => self.status = Status::Reading,
            driver::Event::WantsInput => self.driver.feed(None),
            driver::Event::Done(ending) => {
                if let Ending::Exit(code) = ending {
                    self.tell(Event::Notice { text: format!("The program has exited with code {code}.") });
                }
                if ending == Ending::Failed {
                    self.requests.clear();
                }
                self.begin_next();
            }
            _ => {}
        }
    }

    fn is_flooded(&self) -> bool {
        self.output_bytes > MOST_OUTPUT_BYTES || self.picture_bytes > MOST_PICTURE_BYTES
    }

    /// Counts what is about to be shown. Past a limit, the program is stopped.
    fn has_room(&mut self, output_bytes: usize, picture_bytes: usize) -> bool {
        self.output_bytes = self.output_bytes.saturating_add(output_bytes);
        self.picture_bytes = self.picture_bytes.saturating_add(picture_bytes);
        if self.is_flooded() {
            self.driver.alarm().interrupt();
        }
        !self.is_flooded()
    }

    fn write(&mut self, mut text: String) {
        let room = MOST_OUTPUT_BYTES.saturating_sub(self.output_bytes);
        if !self.has_room(text.len(), 0) {
            text.truncate(text.floor_char_boundary(room));
        }
        match self.events.last_mut() {
            Some(Event::Output { text: earlier }) => *earlier += &text,
            _ => self.events.push(Event::Output { text }),
        }
    }

    /// The page gives such an event a line of its own, so the console must know that its line has ended.
    fn tell(&mut self, event: Event) {
        self.driver.say("");
        self.driver.take_written();
        self.events.push(event);
    }

    fn name_borrowed_answers(&mut self) {
        for (exercise, name) in self.driver.borrowed_answers() {
            if !self.named.contains(&exercise) {
                self.named.push(exercise);
                self.tell(Event::Notice {
                    text: format!("`{name}` is the bundled answer to exercise {exercise}, not yours."),
                });
            }
        }
    }

    fn tell_of_files(&mut self) {
        self.events.extend(self.driver.flush_files().into_iter().map(|text| Event::Notice { text }));
        self.events.extend(self.browser.take_changed().into_iter().map(|(name, bytes)| Event::File { name, bytes }));
    }
}
