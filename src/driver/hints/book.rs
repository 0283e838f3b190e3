//! Hints that know what the book asks its readers to do.

use super::scene::LONGEST_QUOTE;
use crate::fault::Problem;
use crate::library::{Runtime, shelf};
use crate::print::Style;
use crate::value::Value;
use crate::vm::{Failure, World};

pub fn from_book(name: &str) -> Option<String> {
    let helper = shelf::helper(name, "9", false);
    let section = shelf::section_of(name).or(helper.as_ref().map(|helper| helper.section))?;
    let remedy = helper.map_or(String::new(), |_| format!("; (borrow '{name}) defines it"));
    Some(format!("the book defines `{name}` in §{section}{remedy}"))
}

fn is_own_procedure(runtime: &mut Runtime, name: &str) -> bool {
    runtime.lookup(name).value.get().is_compound_procedure()
}

/// What is wrong with the program as a whole, and may be behind this failure.
pub fn of_program(runtime: &mut Runtime, failure: &Failure) -> Option<String> {
    let saved_apply = runtime.lookup("apply-in-underlying-scheme").value.get();
    if saved_apply.is_compound_procedure() && runtime.procedure_name(saved_apply) == Some("apply") {
        return Some(
            "`apply-in-underlying-scheme` is the evaluator's own `apply`, as happens when it is loaded twice. Start \
             afresh, or define it as (environment-lookup system-global-environment 'apply)"
                .to_owned(),
        );
    }
    let name = ["cons-stream", "delay"].into_iter().find(|name| is_own_procedure(runtime, name))?;
    (failure.problem == Problem::TooDeep).then(|| {
        format!(
            "your `{name}` is a procedure, so it delays nothing: it has to be a special form, as the built-in one is"
        )
    })
}

/// A failure for want of a procedure, just after a `get` has found none.
pub fn empty_get(runtime: &mut Runtime, problem: &Problem, culprit: Value) -> Option<String> {
    let is_complaint = culprit.to_text().is_some_and(|message| message.to_lowercase().contains("no method"));
    if !(is_complaint || (*problem == Problem::NotApplicable && culprit == Value::FALSE)) {
        return None;
    }
    let [operation, types] = runtime.library_value("%missed").to_vec()?[..] else { return None };
    let [operation, types] =
        [operation, types].map(|key| runtime.printer().show(key, Style::WRITE.within(LONGEST_QUOTE)));
    Some(format!(
        "the last `get` found nothing under {operation} and {types}. Has the package been installed, with just those keys?"
    ))
}

/// Text where the Huffman code wants symbols or bits.
pub fn text_for_symbols(failure: &Failure) -> Option<String> {
    let objects = failure.irritants.get(usize::from(failure.problem == Problem::Simple)..)?;
    let has_text = objects.iter().any(|object| object.as_string().is_some() || object.as_char().is_some());
    has_text.then(|| {
        "the Huffman code takes lists of symbols and of bits, such as '(a d a) and '(0 1 1), and no strings or characters"
            .to_owned()
    })
}

/// §4.3.2's parser finds nothing if its operands are taken from the right.
pub fn operand_order(runtime: &Runtime, failure: &Failure) -> Option<String> {
    let mut sources = failure.backtrace.iter().take(10).filter_map(|place| place.origin.source.as_deref());
    (runtime.dialect.right_to_left && sources.any(|source| source.text.borrow().contains("(set! "))).then(|| {
        "operands are evaluated from right to left here, but from left to right in §4.3, and a program that uses \
         `set!` can depend on that. Fix the order with `let*`, or start the file with `#lang sicp`"
            .to_owned()
    })
}
