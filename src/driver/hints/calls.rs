//! Hints for a call that is written wrongly, or is given the wrong things.

use super::scene::{LONGEST_QUOTE, Scene, quotable};
use crate::fault::Problem;
use crate::library::Runtime;
use crate::print::Style;
use crate::read::lexer::is_delimiter;
use crate::read::parentheses::enclosing;
use crate::value::Value;
use crate::vm::Failure;

const OPERATORS: [&str; 9] = ["+", "-", "*", "/", "=", "<", ">", "<=", ">="];
/// These take a procedure first.
const CALLERS: &str = "map apply for-each filter remove fold fold-left fold-right reduce append-map filter-map \
    vector-map vector-for-each stream-filter stream-for-each call/cc call-with-current-continuation any every find";
const TAKE_FORMS: [&str; 3] = ["trace-steps", "draw-calls", "draw-environments"];

/// `f(x)`, as the failed expression or as one of its operands.
pub fn call_syntax(runtime: &mut Runtime, failure: &Failure, scene: &Scene<'_>) -> Option<String> {
    let problem = &failure.problem;
    let is_likely =
        matches!(problem, Problem::NotApplicable | Problem::Unbound | Problem::Arity { .. } | Problem::WrongType(..));
    let mut lists = [scene.range.clone()]
        .into_iter()
        .chain(scene.elements().into_iter().skip(2))
        .filter(|range| is_likely && scene.text[range.clone()].starts_with('('));
    lists.find_map(|list| {
        let name = scene.name_before(list.start)?;
        let is_operator = scene.text[..list.start - name.len()].ends_with('(');
        let is_procedure = runtime.lookup(name).value.get().is_procedure();
        // Otherwise the list is a good call that only lacks a space before it.
        let first = scene.list_around(list.start + 1)?.1.first().map(|first| &scene.text[first.clone()])?;
        let head = runtime.lookup(first);
        let is_call = head.value.get().is_procedure() || head.keyword.borrow().is_some();
        let operands =
            quotable(&scene.text[list.start + 1..list.end]).unwrap_or("...)").replace(", ", " ").replace(',', " ");
        let is_slip = is_procedure && !is_call && (!is_operator || *problem == Problem::NotApplicable);
        is_slip
            .then(|| format!("a call has its parenthesis before the name: write ({name} {operands}, not {name}(...)"))
    })
}

/// A combination as an operand of a procedure that takes quoted forms.
pub fn missing_quote(failure: &Failure) -> Option<String> {
    let origin = &failure.backtrace.last()?.origin;
    let text = origin.source.as_ref()?.text.borrow();
    let form = text.get(origin.span.range())?;
    let words: Vec<&str> = enclosing(form, 1)?.elements.into_iter().map(|element| &form[element]).collect();
    let (name, operands) = words.split_first().filter(|(name, _)| TAKE_FORMS.contains(name))?;
    let is_code = |operand: &&&str| {
        let head = operand.strip_prefix('(').and_then(|inside| inside.split(is_delimiter).next());
        head.is_some_and(|head| !["quote", "quasiquote", "list", "cons", "read", "string-append"].contains(&head))
    };
    let operand = operands.iter().take(if *name == "draw-environments" { usize::MAX } else { 1 }).find(is_code)?;
    Some(format!("`{name}` takes code as data, so it needs a quote: '{}", quotable(operand).unwrap_or("(...)")))
}

/// A procedure of ours has called something that it was given.
pub fn wrong_argument(runtime: &mut Runtime, culprit: Value, scene: &Scene<'_>) -> Option<String> {
    let name = &scene.text[scene.elements().first()?.clone()];
    let callee = runtime.lookup(name).value.get();
    let is_ours = callee.is_procedure() && !callee.is_compound_procedure() && !scene.locals.contains(&name.to_owned());
    let shown = runtime.printer().show(culprit, Style::WRITE.within(LONGEST_QUOTE));
    // `apply` passes its other arguments on, so there the fault may lie with one of those.
    let is_first = name != "apply"
        || scene
            .elements()
            .get(1)
            .is_some_and(|first| !runtime.lookup(&scene.text[first.clone()]).value.get().is_procedure());
    is_ours.then(|| match is_first && CALLERS.split(' ').any(|caller| caller == name) {
        true => format!("the first argument of `{name}` must be a procedure, but it is {shown}"),
        false => format!("`{name}` was given something that holds or is {shown} where a procedure is needed"),
    })
}

pub fn wrong_operator(runtime: &mut Runtime, culprit: Value, scene: &Scene<'_>) -> Option<String> {
    let words: Vec<&str> = scene.elements().into_iter().map(|element| &scene.text[element]).collect();
    let whole = quotable(&scene.text[scene.range.clone()]);
    let shown = runtime.printer().show(culprit, Style::WRITE.within(LONGEST_QUOTE));
    Some(match words[..] {
        [left, operator, right, ref more @ ..] if OPERATORS.contains(&operator) => {
            match whole.filter(|_| more.is_empty()) {
                Some(_) => format!("the operator comes first: write ({operator} {left} {right})"),
                None => format!("the operator comes first, as in ({operator} a b)"),
            }
        }
        [only] => format!(
            "parentheses mean a call, so there may be an extra pair: write {} without them",
            quotable(only).unwrap_or("the expression")
        ),
        [first, ..] if first == shown || first.starts_with(['\'', '"']) => quote_hint(whole),
        [first, ..] => format!(
            "{} is called as a procedure here, but its value is {shown}",
            quotable(first).unwrap_or("the first element")
        ),
        [] => return None,
    })
}

pub fn quote_hint(list: Option<&str>) -> String {
    format!("if this is meant as a list of data, put a quote before it: '{}", list.unwrap_or("(...)"))
}

pub fn parameters(runtime: &mut Runtime, procedure: Value) -> Option<String> {
    let lambda = &procedure.as_code()?.lambda;
    let mut words = vec![runtime.procedure_name(procedure).unwrap_or("lambda")];
    for (index, parameter) in lambda.parameters.iter().enumerate().take(20) {
        let is_rest = lambda.has_rest && index + 1 == lambda.parameters.len();
        words.extend(if is_rest { Some(".") } else { (index == lambda.required).then_some("#!optional") });
        words.push(runtime.symbols.name(parameter.name));
    }
    let source = lambda.origin.source.as_ref().filter(|_| !lambda.origin.is_bundled());
    let place = source
        .map_or(String::new(), |source| format!(", defined at {}", source.location(lambda.body.span.start as usize)));
    Some(format!("its parameters are ({}){place}", words.join(" ")))
}

/// `car` or one of its kin has run off the end of a list.
pub fn short_list(procedure: &str, culprit: Value) -> Option<String> {
    match procedure {
        _ if culprit != Value::NIL => None,
        "car" | "cdr" => Some(format!("the list is empty, so it has no `{procedure}`; test it with `null?` first")),
        "safe-car" | "safe-cdr" => Some("the list is too short to have that part".to_owned()),
        _ => None,
    }
}
