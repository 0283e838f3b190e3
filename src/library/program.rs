//! Programs: finding the file that `load` means, and turning each of its forms into a procedure to call.

use super::Runtime;
use super::bundle::LOADABLE;
use super::port::{Input, Port, Preparation, input_of};
use super::primitives::files::{as_written, description, name, path, refusal, resolve};
use crate::compile::{Code, Role};
use crate::dialect::{Dialect, LIBRARY};
use crate::expand::core::{AsWritten, Lambda};
use crate::expand::{Context, expand};
use crate::fault::{Problem, Result};
use crate::host::Entry;
use crate::print::Style;
use crate::read::lexer::{self, Token};
use crate::read::preamble::Preamble;
use crate::read::reader::{Cursor, Datum, Reader, Step};
use crate::source::{Origin, Source, Unreadable};
use crate::value::environment::Environment;
use crate::value::{Memory, Value};
use crate::vm::World;
use std::path::{Path, PathBuf};
use std::rc::Rc;

const HOISTED: [&str; 4] = ["require", "#%require", "define-syntax", "define-syntax-rule"];

impl Runtime {
    /// Looks beside the file that is being loaded, then in the current folder, then among the bundled files.
    pub fn open_program(&mut self, wanted: Value) -> Result {
        let (name, dialect) = (name(wanted)?, self.dialect);
        let adds_type = (dialect.adds_file_type)(Path::new(&name).extension().is_some());
        let names: Vec<String> = [name.clone()].into_iter().chain(adds_type.then(|| format!("{name}.scm"))).collect();
        let key = self.symbol("%loading");
        let loading = self.dynamic_value(key).filter(|_| dialect.loads_beside).and_then(|port| input_of(port).ok());
        let beside = loading.and_then(|input| Some(input.source.path.as_ref()?.parent()?.to_owned()));
        let places: Vec<(PathBuf, Entry)> = (beside.iter().chain([&self.files.folder]))
            .flat_map(|folder| names.iter().map(|name| resolve(&*self.host, folder, name)))
            .filter_map(|path| self.host.entry(&path).map(|entry| (path, entry)))
            .collect();
        let file = places.iter().find(|(_, entry)| *entry == Entry::File);
        let bundled = LOADABLE.iter().find(|(file, _)| dialect.has_extras && names.iter().any(|name| name == file));
        let source = match (file, bundled, places.first().filter(|_| dialect.has_extras)) {
            (None, Some((file, text)), _) => Source::bundled(file, text),
            (Some((path, _)), ..) | (.., Some((path, _))) => {
                Source::open(&*self.host, path).map_err(|why| refusal(self, "load", path, why))?
            }
            _ => return Err(Problem::File("find", "File does not exist".to_owned()).with(&[as_written(self, &name)])),
        };
        Ok(self.program_port(source))
    }

    /// Like `open_program`, but a missing file is refused as MIT's `include` refuses it.
    pub fn open_included(&mut self, wanted: Value, folds_case: bool) -> Result {
        let path = path(self, wanted)?;
        let port = self.open_program(wanted).map_err(|fault| match fault.0.problem {
            Problem::File("find", _) => refusal(self, "open", &path, Unreadable::Missing),
            _ => fault,
        })?;
        input_of(port)?.cursor.folds_case = folds_case;
        Ok(port)
    }

    /// A port that is ready to read the forms of a program: past its `#!` and `#lang` lines.
    pub fn program_port(&mut self, source: Rc<Source>) -> Value {
        let shown = description(&*self.host, source.path.as_deref().unwrap_or(Path::new(&source.name)));
        let mut port = Port::reading(source.clone(), self.dialect, &shown);
        if let Some(input) = port.input.as_mut().filter(|_| self.dialect.has_extras) {
            let preamble = Preamble::of(&source.text.borrow());
            let dialect = preamble.dialect().unwrap_or(self.dialect);
            let literals = dialect.lexicon.shares_literals.then(Default::default);
            input.cursor = Cursor { position: preamble.end, literals, ..Cursor::new(dialect) };
            if !source.bundled {
                plan_module(input, preamble.language.is_some());
            }
        }
        port.into_value(&mut self.heap)
    }

    /// From now on, top-level forms are evaluated as those of this program are.
    pub fn enter_program(&mut self, port: Value) -> Result<()> {
        self.dialect = input_of(port)?.cursor.dialect;
        self.environment = if self.dialect.has_modules { Environment::MODULE } else { Environment::USER };
        Ok(())
    }

    /// A file's own procedure wins over a keyword of ours, also above its definition. In a module it wins over any.
    pub fn foresee_definitions(&mut self, text: &str, dialect: &Dialect, environment: Environment) {
        // A glance at the word after each `define` spares most files a second reading.
        let may_define_keyword = || {
            let mut names = text
                .split("define")
                .filter_map(|after| lexer::tokens(after).find(|(_, token)| !matches!(token, Token::Open(_))));
            names.any(|(_, token)| matches!(token, Token::Atom(name) if self.index.is_our_keyword(name)))
        };
        if !dialect.has_modules && !may_define_keyword() {
            return;
        }
        for (_, name) in lexer::defined_names(text) {
            if dialect.has_modules || self.index.is_our_keyword(name) {
                let name = self.symbols.intern(name);
                let global = self.global(environment, name);
                global.defined_later.set(global.inherited.get());
            }
        }
        for name in ["require", "provide"].into_iter().filter(|_| dialect.has_modules) {
            // Inside other forms these can only be the program's own, as in §4.3.
            let name = self.symbols.intern(name);
            self.global(environment, name).defined_later.set(true);
        }
    }

    /// The next procedure that a module needs called before its first form, if any.
    fn prepare(&mut self, port: Value, environment: Environment) -> Result<Option<Value>> {
        let Some(preparation) = input_of(port)?.preparations.pop() else { return Ok(None) };
        match preparation {
            Preparation::Foresee => {
                let (source, dialect) = input_of(port).map(|input| (input.source.clone(), input.cursor.dialect))?;
                self.foresee_definitions(&source.text.borrow(), dialect, environment);
                self.prepare(port, environment)
            }
            Preparation::ImportLanguage(name) => {
                let name = self.heap.string(name);
                self.call_of("%import-language", &[name, environment.into()]).map(Some)
            }
            Preparation::Hoist(position) => {
                let resume = std::mem::replace(&mut input_of(port)?.cursor.position, position);
                let form = self.next_form(port, environment);
                input_of(port)?.cursor.position = resume;
                form
            }
        }
    }

    /// A form that calls a procedure of the library with arguments that evaluate to themselves.
    fn call_of(&mut self, procedure: &str, arguments: &[Value]) -> Result {
        let (operator, operands) = (self.symbol(procedure), self.heap.list(arguments));
        let datum =
            Datum { value: self.heap.cons(operator, operands), span: Default::default(), spans: Default::default() };
        self.thunk(
            datum,
            Environment::LIBRARY,
            Origin::new(Some(self.index.source.clone()), &LIBRARY, Default::default()),
        )
    }

    /// Reads a form of a program, and makes the procedure that evaluates it.
    pub fn read_form(&mut self, port: Value, environment: Environment) -> Result<Option<Value>> {
        match self
            .prepare(port, environment)?
            .map_or_else(|| self.next_form(port, environment), |form| Ok(Some(form)))?
        {
            None if std::mem::take(&mut input_of(port)?.has_epilogue) => {
                self.call_of("%run-main", &[environment.into()]).map(Some)
            }
            form => Ok(form),
        }
    }

    fn next_form(&mut self, port: Value, environment: Environment) -> Result<Option<Value>> {
        let datum = self.read(port);
        let mut input = input_of(port)?;
        let source = input.source.clone();
        if datum.as_ref().is_err_and(|fault| fault.0.problem.is_catchable()) && self.dialect.reads_whole_data {
            let (text, start) = (source.text.borrow(), input.datum_start);
            let end = lexer::datum_length(&text[start..]).map_or(text.len(), |length| start + length);
            input.cursor.position = input.cursor.position.max(end);
        }
        let Some(datum) = datum? else { return Ok(None) };
        let origin = Origin::new(Some(source), input.cursor.dialect, datum.span);
        drop(input);
        self.forms_read += usize::from(!origin.is_library());
        self.thunk(datum, environment, origin).map(Some)
    }

    /// A procedure of no arguments that evaluates a top-level form.
    pub fn thunk(&mut self, datum: Datum, environment: Environment, origin: Rc<Origin>) -> Result {
        let lambda = expand(self, datum, environment, origin)?;
        Ok(self.runnable(lambda))
    }

    /// The same for a form that is expanded. Under `--model` it hands itself to the model evaluator.
    pub fn runnable(&mut self, form: Rc<Lambda>) -> Value {
        if !self.uses_model || form.origin.is_library() {
            return Code::closure(&mut self.heap, form, Role::Form);
        }
        let run = self.library_value("%run-on-model");
        let prototype = Code::closure(&mut self.heap, form, Role::Interpreted);
        prototype.as_code().map_or(prototype, |code| self.heap.closure(code, 1, |_| run))
    }

    /// A procedure's parameter list and body.
    pub fn as_written(&mut self, lambda: &Lambda) -> Option<Value> {
        if let AsWritten::Kept(constant) = lambda.source.as_ref()? {
            return Some(constant.get());
        }
        let Origin { source, dialect, span, .. } = &*lambda.origin;
        let (text, mut cursor) = (source.as_ref()?.text.borrow(), Cursor::new(dialect));
        let Memory { heap, symbols, .. } = &mut self.memory;
        let Ok(Step::Done(form)) = Reader::default().advance(heap, symbols, text.get(span.range())?, &mut cursor)
        else {
            return None;
        };
        let (header, body) = form.value.cdr()?.as_pair()?;
        Some(heap.cons(header.cdr()?, body))
    }

    /// Each of the values that a form gave, as `write` prints it. An unspecified one is left out.
    pub fn written_values(&mut self, value: Value) -> Result<Vec<String>> {
        let values = value.each_value().into_iter().filter(|&value| value != Value::UNSPECIFIC);
        values.map(|value| self.printer().print(value, Style::WRITE)).collect()
    }
}

/// In Racket a `require` or a macro holds for the whole file, and the submodule `main` runs after it.
fn plan_module(input: &mut Input, is_module: bool) {
    let (source, dialect) = (input.source.clone(), input.cursor.dialect);
    let text = source.text.borrow();
    let owns_require = is_module && lexer::defined_names(&text).any(|(_, name)| name == "require");
    for (position, head) in lexer::heads(if is_module { &text } else { "" }) {
        let is_hoisted = HOISTED.contains(&head) && !(head == "require" && owns_require);
        input.preparations.extend(is_hoisted.then_some(Preparation::Hoist(position)));
        input.has_epilogue |= head.starts_with("module");
    }
    input.preparations.reverse();
    input.preparations.extend(dialect.language.filter(|_| is_module).map(Preparation::ImportLanguage));
    input.preparations.push(Preparation::Foresee);
}
