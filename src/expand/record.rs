//! `define-record-type` and `define-structure`, which rewrite to definitions of small procedures
//! that the compiler can inline.

use super::expander::{Expander, Syntax};
use super::scope::{is_identifier, symbol_of};
use crate::fault::Result;
use crate::value::{Kind, Value};

struct Field {
    name: Value,
    /// The expression for its value when a constructor does not take it.
    initial: Value,
    accessor: Option<Value>,
    modifier: Option<Value>,
}

/// Collects the definitions for one record type.
struct Writer<'a, 'r> {
    expander: &'a mut Expander<'r>,
    /// The expression that gives the type. It does not go through a name, which the program might reuse.
    kind: Value,
    record: Value,
    forms: Vec<Value>,
}

impl<'a, 'r> Writer<'a, 'r> {
    fn new(expander: &'a mut Expander<'r>, name: &str, fields: &[Field]) -> Writer<'a, 'r> {
        let name = expander.context.symbols.intern(name.trim_start_matches('<').trim_end_matches('>')).into();
        let names: Vec<Value> = fields.iter().filter_map(|field| symbol_of(field.name).map(Value::from)).collect();
        let names = expander.context.heap.list(&names);
        let kind = expander.context.heap.object(Kind::RecordType, &[name, names]);
        let (record, forms) = (expander.library_word("record"), vec![expander.library_word("begin")]);
        let mut writer = Writer { expander, kind, record, forms };
        if writer.expander.scopes.depth() > 0 {
            // Each run of an internal definition makes a new type.
            let fresh = writer.form("%copy-record", &[kind]);
            writer.kind = writer.expander.library_word("type");
            writer.define(writer.kind, fresh);
        }
        writer
    }

    fn form(&mut self, head: &str, operands: &[Value]) -> Value {
        let (head, operands) = (self.expander.library_word(head), self.expander.context.heap.list(operands));
        self.expander.context.heap.cons(head, operands)
    }

    fn define(&mut self, target: Value, value: Value) {
        let definition = self.form("define", &[target, value]);
        self.forms.push(definition);
    }

    fn procedure(&mut self, header: &[Value], body: Value) {
        let header = self.expander.context.heap.list(header);
        self.define(header, body);
    }

    fn constructor(&mut self, name: Value, parameters: &[Value], fields: &[Field]) {
        let values =
            fields.iter().map(|field| if parameters.contains(&field.name) { field.name } else { field.initial });
        let body = self.form("%record", &[self.kind].into_iter().chain(values).collect::<Vec<Value>>());
        self.procedure(&[&[name], parameters].concat(), body);
    }

    fn predicate(&mut self, name: Value) {
        let body = self.form("%record?", &[self.record, self.kind]);
        self.procedure(&[name, self.record], body);
    }

    /// A procedure of a record and `more`, whose body is `(operation record index more…)`.
    fn operation(&mut self, name: Value, operation: &str, index: Option<usize>, more: &[Value]) {
        let operands: Vec<Value> =
            [self.record].into_iter().chain(index.map(Value::count)).chain(more.iter().copied()).collect();
        let parts = [
            self.form("%record?", &[self.record, self.kind]),
            self.form(operation, &operands),
            self.form("%not-a-record", &[self.record, name]),
        ];
        let body = self.form("if", &parts);
        self.procedure(&[&[name, self.record], more].concat(), body);
    }

    fn fields(&mut self, fields: &[Field]) {
        let value = self.expander.library_word("value");
        for (index, field) in fields.iter().enumerate() {
            field.accessor.inspect(|&name| self.operation(name, "%record-ref", Some(index), &[]));
            field.modifier.inspect(|&name| self.operation(name, "%record-set!", Some(index), &[value]));
        }
    }

    fn finish(self) -> Result {
        Ok(self.expander.context.heap.list(&self.forms))
    }
}

/// A lone name or a list that starts with one, as a list.
fn name_and_rest(value: Value) -> Option<Vec<Value>> {
    if is_identifier(value) {
        Some(vec![value])
    } else {
        value.to_vec().filter(|parts| parts.first().is_some_and(|&name| is_identifier(name)))
    }
}

fn text(expander: &Expander<'_>, identifier: Value) -> String {
    symbol_of(identifier).map(|symbol| expander.context.symbols.name(symbol).to_owned()).unwrap_or_default()
}

pub fn define_record_type(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result {
    let [name, constructor, predicate, fields @ ..] = operands else { return Err(expander.ill_formed(form)) };
    let field = |field: &Syntax| {
        let parts = name_and_rest(field.value)
            .filter(|parts| parts.len() <= 3 && parts.iter().all(|&part| is_identifier(part)))?;
        Some(Field {
            name: parts[0],
            initial: Value::FALSE,
            accessor: parts.get(1).copied(),
            modifier: parts.get(2).copied(),
        })
    };
    let (Some(name), Some(fields)) =
        (name_and_rest(name.value), fields.iter().map(field).collect::<Option<Vec<Field>>>())
    else {
        return Err(expander.ill_formed(form));
    };
    let all: Vec<Value> = fields.iter().map(|field| field.name).collect();
    let maker = name_and_rest(constructor.value).filter(|parts| parts[1..].iter().all(|part| all.contains(part)));
    if maker.is_none() && constructor.value.is_true() {
        return Err(expander.ill_formed(form));
    }
    let type_name = text(expander, name[0]);
    let mut writer = Writer::new(expander, &type_name, &fields);
    writer.define(name[0], writer.kind);
    maker.inspect(|maker| {
        writer.constructor(maker[0], if constructor.value.is_pair() { &maker[1..] } else { &all }, &fields)
    });
    if predicate.value.is_true() {
        writer.predicate(predicate.value);
    }
    writer.fields(&fields);
    writer.finish()
}

pub fn define_structure(expander: &mut Expander<'_>, form: Syntax, operands: &[Syntax]) -> Result {
    let parsed: Option<Vec<Vec<Value>>> = operands.iter().map(|operand| name_and_rest(operand.value)).collect();
    let Some([header, slots @ ..]) = parsed.as_deref() else { return Err(expander.ill_formed(form)) };
    let name = text(expander, header[0]);
    let (mut prefix, mut constructors, mut copier) = (format!("{name}-"), Vec::new(), None);
    let word = |expander: &mut Expander<'_>, text: String| Value::from(expander.context.symbols.intern(&text));
    let (maker, mut predicate) = (word(expander, format!("make-{name}")), word(expander, format!("{name}?")));
    for &option in &header[1..] {
        let option = name_and_rest(option).ok_or_else(|| expander.ill_formed(form))?;
        let argument = option.get(1).copied();
        match text(expander, option[0]).as_str() {
            "constructor" => {
                constructors.push((argument.unwrap_or(maker), option.get(2).and_then(|list| list.to_vec())))
            }
            "copier" => {
                copier = argument.or_else(|| Some(word(expander, format!("copy-{name}")))).filter(|name| name.is_true())
            }
            "predicate" => predicate = argument.unwrap_or(predicate),
            "conc-name" => {
                prefix =
                    argument.map(|given| given.to_text().unwrap_or_else(|| text(expander, given))).unwrap_or_default()
            }
            _ => return Err(expander.error("Unsupported structure option in ~s", form)),
        }
    }
    let mut fields = Vec::new();
    for slot in slots {
        let accessor = format!("{prefix}{}", text(expander, slot[0]));
        let is_read_only =
            slot.windows(2).skip(2).any(|option| text(expander, option[0]) == "read-only" && option[1].is_true());
        let modifier = (!is_read_only).then(|| word(expander, format!("set-{accessor}!")));
        fields.push(Field {
            name: slot[0],
            initial: slot.get(1).copied().unwrap_or(Value::FALSE),
            accessor: Some(word(expander, accessor)),
            modifier,
        });
    }
    if constructors.is_empty() {
        constructors.push((maker, None));
    }
    let mut writer = Writer::new(expander, &name, &fields);
    writer.fields(&fields);
    for (name, parameters) in constructors {
        writer.constructor(
            name,
            &parameters.unwrap_or_else(|| fields.iter().map(|field| field.name).collect()),
            &fields,
        );
    }
    if predicate.is_true() {
        writer.predicate(predicate);
    }
    copier.inspect(|&name| writer.operation(name, "%copy-record", None, &[]));
    writer.finish()
}
