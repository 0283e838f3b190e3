//! The names that `sicp` comes with, and finding the cell for a name.
//!
//! Start-up only indexes the bundled Scheme files. A definition is read when a program first
//! mentions its name. That needs no VM, because each top-level form of those files starts a line and
//! defines a procedure, a macro, a constant, another name, or what a primitive makes of those.
//! Names that start with `%` are private. `(define-fields %cell label contents)` names the fields of a
//! record, for `(%cell.contents cell)` and `(%cell.contents! cell value)`.

use super::Runtime;
use super::bundle::INDEXED;
use super::primitives::{self, Primitive};
use crate::compile::{Code, Role};
use crate::dialect::{self, Dialect};
use crate::expand::core::{Expr, Form};
use crate::expand::{Context, Keyword, SPECIAL_FORMS, SpecialForm, expand};
use crate::read::reader::{Cursor, Reader, Step};
use crate::source::{Origin, Source};
use crate::value::environment::{Environment, Global};
use crate::value::{Symbol, Value};
use crate::vm::Body;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy)]
enum Definition {
    Primitive(&'static Primitive),
    Special(&'static SpecialForm),
    Environment(Environment),
    /// A text that starts with the definition.
    Scheme(&'static str),
}

pub struct Index {
    /// Each name with the environment that it is offered in.
    entries: FxHashMap<&'static str, (Environment, Definition)>,
    pub source: Rc<Source>,
}

/// The name that each top-level definition of a tidy file defines, and the text from there on.
pub fn definitions(file: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    file.match_indices("\n(define").filter_map(|(at, _)| {
        let text = &file[at + 1..];
        Some((text.split_once(' ')?.1.trim_start_matches('(').split([' ', ')', '\n', '\r']).next()?, text))
    })
}

impl Index {
    pub fn new(dialect: &Dialect) -> Index {
        let mut index = FxHashMap::with_capacity_and_hasher(1400, Default::default());
        index.extend(
            SPECIAL_FORMS.iter().map(|special| (special.name, (Environment::SYSTEM, Definition::Special(special)))),
        );
        for (name, environment) in [
            ("system-global-environment", Environment::SYSTEM),
            ("user-initial-environment", Environment::USER),
            ("%library", Environment::LIBRARY),
            ("%module-names", Environment::MODULE_NAMES),
        ] {
            index.insert(name, (Environment::SYSTEM, Definition::Environment(environment)));
        }
        let rows = |layer, table: &'static [Primitive]| {
            table.iter().map(move |primitive| (primitive.name(), (layer, Definition::Primitive(primitive))))
        };
        primitives::TABLES.into_iter().for_each(|(layer, table)| index.extend(rows(layer, table)));
        for (layer, files) in INDEXED {
            let all = files.iter().flat_map(|(_, file)| definitions(file));
            index.extend(all.map(|(name, text)| (name, (layer, Definition::Scheme(text)))));
        }
        if dialect.has_mit_names {
            // These come last, since `apropos` is MIT's name too.
            index.extend(rows(Environment::SYSTEM, primitives::absent::TABLE));
        }
        Index { entries: index, source: Source::bundled("", "") }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.entries.keys().copied()
    }

    /// Whether a name is a keyword that MIT lacks.
    pub fn is_our_keyword(&self, name: &str) -> bool {
        self.entries.get(name).is_some_and(|&(layer, definition)| {
            let is_macro = matches!(definition, Definition::Scheme(text) if text.starts_with("(define-syntax"));
            layer == Environment::BOOK && (is_macro || matches!(definition, Definition::Special(_)))
        })
    }

    /// The definition of a name such as `%cell.contents`.
    fn field_procedure(&self, name: &str) -> Option<String> {
        let (record, field) = name.trim_end_matches('!').split_once('.')?;
        let (_, Definition::Scheme(text)) = self.entries.get(record)? else { return None };
        let index = text.split(')').next()?.split_whitespace().skip(2).position(|other| other == field)?;
        Some(match name.ends_with('!') {
            true => format!("(define ({name} record value) (%record-set! record {index} value))"),
            false => format!("(define ({name} record) (%record-ref record {index}))"),
        })
    }

    fn offers(&self, environment: Environment, name: &str) -> bool {
        !name.starts_with('%') && self.entries.get(name).is_some_and(|&(layer, _)| layer == environment)
    }
}

impl Runtime {
    /// Makes the cell for a name, and those that it inherits from. Most names are a program's own, so one that
    /// nothing above knows of gets no cells there, until it is mentioned there too.
    pub(super) fn first_mention(&mut self, environment: Environment, name: Symbol) -> Rc<Global> {
        let is_offered = self.index.offers(environment, self.symbols.name(name));
        let above = if is_offered { Some(Environment::LIBRARY) } else { self.environments.parent(environment) };
        let knows =
            |above| self.environments.find(above, name).is_some() || self.index.offers(above, self.symbols.name(name));
        let is_known = self.environments.is_library(environment) || self.environments.above(environment).any(knows);
        let ancestor = above.filter(|_| is_offered || is_known).map(|above| self.global(above, name));
        let global = self.memory.environments.insert(&mut self.memory.heap, environment, name, ancestor.as_ref());
        for (parent, orphan) in self.environments.orphans_below(environment, name) {
            let ancestor = self.global(parent, name);
            orphan.follow(&mut self.heap, &ancestor);
        }
        match self.index.entries.get(self.symbols.name(name)).filter(|_| environment == Environment::LIBRARY) {
            Some(&(_, Definition::Primitive(primitive))) => global.define(&mut self.heap, primitive.into()),
            Some(&(_, Definition::Environment(environment))) => global.define(&mut self.heap, environment.into()),
            Some(&(_, Definition::Special(special))) => {
                global.define_keyword(&mut self.heap, Rc::new(Keyword::Special(special)))
            }
            Some(&(_, Definition::Scheme(text))) if text.starts_with("(define-fields") => {
                global.define(&mut self.heap, name.into())
            }
            Some(&(_, Definition::Scheme(text))) => {
                let loaded = self.load_definition(text);
                debug_assert!(loaded.is_some(), "the library's {} is ill-formed", self.symbols.name(name));
            }
            None if self.dialect.has_mit_names
                && is_offered
                && primitives::absent::OPTIONAL.contains(&self.symbols.name(name)) =>
            {
                global.define(&mut self.heap, Value::UNASSIGNED)
            }
            None if environment == Environment::LIBRARY => {
                self.index.field_procedure(self.symbols.name(name)).and_then(|text| self.load_definition(&text));
            }
            None => {}
        }
        global
    }

    fn load_definition(&mut self, text: &str) -> Option<()> {
        let mut cursor = Cursor::new(&dialect::LIBRARY);
        let Step::Done(datum) =
            Reader::default().advance(&mut self.memory.heap, &mut self.memory.symbols, text, &mut cursor).ok()?
        else {
            return None;
        };
        let origin = Origin::new(Some(self.index.source.clone()), &dialect::LIBRARY, datum.span);
        let form = expand(self, datum, Environment::LIBRARY, origin);
        if let Some((global, value, _)) = form.ok()?.body.as_definition() {
            let value = self.simple_value(value)?;
            global.define(&mut self.heap, value);
        }
        Some(())
    }

    fn simple_value(&mut self, expr: &Expr) -> Option<Value> {
        match &expr.form {
            Form::Lambda(lambda) => Some(Code::closure(&mut self.heap, lambda.clone(), Role::Closed)),
            Form::Immediate(value) => Some(*value),
            Form::Constant(root) => Some(root.get()),
            Form::Global(other) => Some(other.value.get()).filter(|value| !value.is_missing()),
            Form::Call(operator, operands) => {
                let function = Body::function_of(self.simple_value(operator)?)?;
                let arguments: Option<Vec<Value>> = operands.iter().map(|operand| self.simple_value(operand)).collect();
                function(self, &arguments?).ok()
            }
            _ => None,
        }
    }

    /// Every name that is bound where top-level forms are evaluated, in order.
    pub fn bound_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for environment in
            std::iter::successors(Some(self.environment), |&environment| self.environments.parent(environment))
        {
            names.extend(self.index.names().filter(|name| self.index.offers(environment, name)).map(str::to_owned));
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
    use crate::fault::NestingLimit;
    use crate::host::System;
    use crate::value::Heap;

    /// Loading starts wherever a program does, so each name gets a fresh interpreter.
    #[test]
    fn every_definition_loads_and_refers_only_to_names_that_exist() {
        for name in Index::new(&dialect::OURS).names() {
            let mut runtime =
                Runtime::new(Heap::new(1 << 30, false), Box::<System>::default(), &dialect::OURS, NestingLimit(300), 0);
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
            .chain(primitives::absent::TABLE.iter().filter(|absent| absent.name() != "apropos"))
            .map(|primitive| primitive.name());
        let scheme =
            INDEXED.iter().flat_map(|(_, files)| *files).flat_map(|(_, file)| definitions(file)).map(|(name, _)| name);
        let mut names: Vec<&str> =
            primitives.chain(scheme).chain(SPECIAL_FORMS.iter().map(|special| special.name)).collect();
        names.sort_unstable();
        assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
    }
}
