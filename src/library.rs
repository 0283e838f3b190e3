//! The names that `sicp` comes with, and finding the cell for a name.
//!
//! Start-up only indexes the bundled Scheme files. A definition is read when a program first
//! mentions its name. That needs no VM, because each top-level form of those files starts a line and
//! defines a procedure, a macro, a constant, another name, or what a primitive makes of those.
//! Names that start with `%` are private.

use crate::compile::Code;
use crate::dialect::Dialect;
use crate::primitives::{self, Body, Primitive};
use crate::runtime::Runtime;
use crate::syntax::core::{Expr, Form, Origin, Statement};
use crate::syntax::reader::{Cursor, Reader, Step};
use crate::syntax::{ACCESS, Keyword, SPECIAL_FORMS, Source, SpecialForm, expand};
use crate::value::environment::{Environment, Global};
use crate::value::{Symbol, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub const FEATURES: &str = "r7rs mit sicp exact-closed exact-complex ratios full-unicode \
    srfi-0 srfi-1 srfi-2 srfi-6 srfi-8 srfi-9 srfi-23 srfi-30 srfi-39 srfi-62 srfi-69";

/// The files that `load` finds when no file of the user's has the name.
pub const LOADABLE: [(&str, &str); 2] = [
    ("huffman.scm", include_str!("../scheme/huffman.scm")),
    ("huffman-tools.scm", include_str!("../scheme/huffman-tools.scm")),
];

const FILES: &[(Environment, &str)] = &[
    (Environment::SYSTEM, include_str!("../scheme/system/control.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/syntax.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/macros.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/errors.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/conditions.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/srfi-1.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/strings.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/trees.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/pathnames.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/options.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/regexp.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/generics.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/lists.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/sequences.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/streams.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/numbers.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/tables.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/io.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/debugging.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/turns.scm")),
    (Environment::SYSTEM, include_str!("../scheme/system/threads.scm")),
    (Environment::THREADS, include_str!("../scheme/system/thread-package.scm")),
    (Environment::BOOK, include_str!("../scheme/book/basics.scm")),
    (Environment::BOOK, include_str!("../scheme/book/amb.scm")),
    (Environment::BOOK, include_str!("../scheme/book/concurrency.scm")),
    (Environment::BOOK, include_str!("../scheme/book/painters.scm")),
    (Environment::MODULE, include_str!("../scheme/book/racket.scm")),
];

#[derive(Clone, Copy)]
enum Definition {
    Primitive(&'static Primitive),
    Special(&'static SpecialForm),
    Environment(Environment),
    /// A text that starts with the definition.
    Scheme(&'static str),
}

pub struct Library {
    /// Each name with the environment that it is offered in.
    index: FxHashMap<&'static str, (Environment, Definition)>,
    source: Rc<Source>,
}

/// The name that each top-level definition of a tidy file defines, and the text from there on.
pub fn definitions(file: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    file.match_indices("\n(define").filter_map(|(at, _)| {
        let text = &file[at + 1..];
        Some((text.split_once(' ')?.1.trim_start_matches('(').split([' ', ')', '\n', '\r']).next()?, text))
    })
}

impl Library {
    pub fn new(is_mit: bool) -> Library {
        let mut index = FxHashMap::with_capacity_and_hasher(1400, Default::default());
        index.extend(
            SPECIAL_FORMS
                .iter()
                .chain(is_mit.then_some(&ACCESS))
                .map(|special| (special.name, (Environment::SYSTEM, Definition::Special(special)))),
        );
        for (name, environment) in
            [("system-global-environment", Environment::SYSTEM), ("user-initial-environment", Environment::USER)]
        {
            index.insert(name, (Environment::SYSTEM, Definition::Environment(environment)));
        }
        for (layer, table) in
            primitives::TABLES.into_iter().chain(is_mit.then_some((Environment::SYSTEM, primitives::absent::TABLE)))
        {
            index.extend(table.iter().map(|primitive| (primitive.name, (layer, Definition::Primitive(primitive)))));
        }
        for &(layer, file) in FILES {
            index.extend(definitions(file).map(|(name, text)| (name, (layer, Definition::Scheme(text)))));
        }
        Library { index, source: Source::bundled("", "") }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.index.keys().copied()
    }

    /// Whether a name is a keyword that MIT lacks, or `of_any_layer`.
    pub fn is_keyword(&self, name: &str, of_any_layer: bool) -> bool {
        self.index.get(name).is_some_and(|&(layer, definition)| {
            let is_macro = matches!(definition, Definition::Scheme(text) if text.starts_with("(define-syntax"));
            (of_any_layer || layer == Environment::BOOK) && (is_macro || matches!(definition, Definition::Special(_)))
        })
    }

    fn offers(&self, environment: Environment, name: &str) -> bool {
        !name.starts_with('%') && self.index.get(name).is_some_and(|&(layer, _)| layer == environment)
    }
}

impl Runtime {
    /// The cell for a name, made on first mention.
    pub fn global(&mut self, environment: Environment, name: Symbol) -> Rc<Global> {
        if let Some(global) = self.environments.find(environment, name) {
            return global.clone();
        }
        let is_offered = self.library.offers(environment, self.symbols.name(name));
        let above = if is_offered { Some(Environment::LIBRARY) } else { self.environments.parent(environment) };
        let ancestor = above.map(|above| self.global(above, name));
        let global = self.environments.insert(&mut self.heap, environment, name, ancestor.as_deref());
        match self.library.index.get(self.symbols.name(name)).filter(|_| environment == Environment::LIBRARY) {
            Some(&(_, Definition::Primitive(primitive))) => global.define(&mut self.heap, primitive.into()),
            Some(&(_, Definition::Environment(environment))) => global.define(&mut self.heap, environment.into()),
            Some(&(_, Definition::Special(special))) => {
                global.define_keyword(&mut self.heap, Keyword::Special(special))
            }
            Some(&(_, Definition::Scheme(text))) => {
                let loaded = self.load_definition(text);
                debug_assert!(loaded.is_some(), "the library's {} is ill-formed", self.symbols.name(name));
            }
            None if self.is_mit && is_offered && primitives::absent::OPTIONAL.contains(&self.symbols.name(name)) => {
                global.define(&mut self.heap, Value::UNASSIGNED)
            }
            None => {}
        }
        global
    }

    fn load_definition(&mut self, text: &str) -> Option<()> {
        // Racket's reader takes names such as `#%require`.
        let mut cursor = Cursor::new(Dialect::RACKET);
        let Step::Done(datum) = Reader::default().advance(&mut self.heap, &mut self.symbols, text, &mut cursor).ok()?
        else {
            return None;
        };
        let form =
            expand(self, datum, Environment::LIBRARY, Origin::new(Some(self.library.source.clone()), Dialect::MIT));
        if let Form::Block(statements, _) = &form.ok()?.body.form
            && let [Statement::Evaluate(Expr { form: Form::Define(global, value), .. })] = &statements[..]
        {
            let value = self.simple_value(value)?;
            global.define(&mut self.heap, value);
        }
        Some(())
    }

    fn simple_value(&mut self, expr: &Expr) -> Option<Value> {
        match &expr.form {
            Form::Lambda(lambda) => {
                let code = Code::closed(self, lambda.clone(), false);
                Some(self.heap.closure(&code, 0, |_| Value::FALSE))
            }
            Form::Immediate(value) => Some(*value),
            Form::Constant(root) => Some(root.get()),
            Form::Global(other) => Some(other.value.get()).filter(|value| !value.is_missing()),
            Form::Call(operator, operands) => {
                let Body::Function(function) = self.simple_value(operator)?.as_primitive()?.body else { return None };
                let arguments: Option<Vec<Value>> = operands.iter().map(|operand| self.simple_value(operand)).collect();
                function(self, &arguments?).ok()
            }
            _ => None,
        }
    }

    pub fn library_global(&mut self, name: &str) -> Rc<Global> {
        let name = self.symbols.intern(name);
        self.global(Environment::LIBRARY, name)
    }

    pub fn library_value(&mut self, name: &str) -> Value {
        self.library_global(name).value.get()
    }

    /// Every name that is bound where top-level forms are evaluated, in order.
    pub fn bound_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for environment in
            std::iter::successors(Some(self.environment), |&environment| self.environments.parent(environment))
        {
            names.extend(self.library.names().filter(|name| self.library.offers(environment, name)).map(str::to_owned));
            let defined =
                self.environments.cells(environment).filter(|global| global.is_bound() && !global.inherited.get());
            names.extend(defined.map(|global| self.symbols.name(global.name).to_owned()));
        }
        names.sort_unstable();
        names.dedup();
        names
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evaluator::{Evaluator, Options};

    struct Silence;

    impl crate::port::Console for Silence {
        fn write(&mut self, _: &str) -> std::io::Result<()> {
            Ok(())
        }
    }

    /// Loading starts wherever a program does, so each name gets a fresh interpreter.
    #[test]
    fn every_definition_loads_and_refers_only_to_names_that_exist() {
        for name in Library::new(false).names() {
            let mut evaluator = Evaluator::new(&Options { huffman: false, ..Options::default() }, Box::new(Silence));
            let runtime = evaluator.runtime();
            runtime.library_global(name);
            let mentioned = runtime.environments.cells(Environment::LIBRARY).filter(|global| !global.is_bound());
            let missing: Vec<&str> = mentioned.map(|global| runtime.symbols.name(global.name)).collect();
            assert!(missing.is_empty(), "{name} needs {missing:?}");
        }
    }

    #[test]
    fn no_name_is_defined_twice() {
        let primitives = primitives::TABLES
            .iter()
            .flat_map(|(_, table)| table.iter())
            .chain(primitives::absent::TABLE)
            .map(|primitive| primitive.name);
        let scheme = FILES.iter().flat_map(|(_, file)| definitions(file)).map(|(name, _)| name);
        let mut names: Vec<&str> =
            primitives.chain(scheme).chain(SPECIAL_FORMS.iter().map(|special| special.name)).collect();
        names.sort_unstable();
        assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
    }
}
