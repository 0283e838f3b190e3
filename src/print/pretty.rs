//! The layout of `pp`, as MIT does it: a form goes on one line if it fits, else its operands go in
//! a column, which is beside the operator if each fits on its line there; and a special form that
//! starts a line is always broken.

use super::Printer;
use super::Style;
use crate::fault::Result;
use crate::value::{CHARACTER_BYTES, Value};

const WIDTH: usize = 78;
/// Anything deeper is written on one line, which bounds the recursion.
const MOST_DEPTH: usize = 40;
const MOST_ELEMENTS: usize = 100_000;

/// How many more elements may be laid out, and how much text there is so far.
struct Budget {
    elements: usize,
    bytes: usize,
}

enum Node {
    Text(String),
    /// The elements, and the width of the whole on one line.
    List(Vec<Node>, usize),
}

impl Node {
    fn width(&self) -> usize {
        match self {
            Node::Text(text) => text.chars().count(),
            Node::List(_, width) => *width,
        }
    }

    fn flat(&self) -> String {
        match self {
            Node::Text(text) => text.clone(),
            Node::List(nodes, _) => format!("({})", nodes.iter().map(Node::flat).collect::<Vec<_>>().join(" ")),
        }
    }

    /// Whether it fits at `column` with `closers` parentheses after it.
    fn fits(&self, column: usize, closers: usize) -> bool {
        column + self.width() + closers <= WIDTH
    }
}

fn all_fit(nodes: &[Node], column: usize, closers: usize) -> bool {
    nodes.iter().enumerate().all(|(index, node)| node.fits(column, if index + 1 == nodes.len() { closers } else { 0 }))
}

fn build(printer: &mut Printer<'_>, value: Value, depth: usize, budget: &mut Budget) -> Result<Node> {
    let mut items = value.items();
    let elements: Vec<Value> = items.by_ref().take(budget.elements).collect();
    budget.elements -= elements.len();
    if elements.is_empty() || items.rest.is_pair() || depth == MOST_DEPTH || budget.elements == 0 {
        let text = printer.print(value, Style::WRITE)?;
        budget.bytes += text.len();
        printer.memory.heap.alarm.check()?;
        printer.memory.heap.reserve(budget.bytes, CHARACTER_BYTES)?;
        return Ok(Node::Text(text));
    }
    if let [head, quoted] = elements[..]
        && head == printer.memory.symbol("quote")
        && items.rest == Value::NIL
    {
        return Ok(Node::Text(format!("'{}", build(printer, quoted, depth + 1, budget)?.flat())));
    }
    let mut nodes = elements
        .into_iter()
        .map(|element| build(printer, element, depth + 1, budget))
        .collect::<Result<Vec<Node>>>()?;
    if items.rest != Value::NIL {
        nodes.push(Node::Text(format!(". {}", printer.print(items.rest, Style::WRITE)?)));
    }
    let width = 1 + nodes.iter().map(|node| node.width() + 1).sum::<usize>();
    Ok(Node::List(nodes, width))
}

fn column_of(out: &mut String, nodes: &[Node], column: usize, closers: usize) {
    for (index, node) in nodes.iter().enumerate() {
        if index > 0 {
            *out += &format!("\n{:column$}", "");
        }
        lay_out(out, node, column, if index + 1 == nodes.len() { closers } else { 0 });
    }
}

fn lay_out(out: &mut String, node: &Node, column: usize, closers: usize) {
    let Node::List(nodes, _) = node else { return *out += &node.flat() };
    let (head, operands) = (nodes[0].flat(), &nodes[1..]);
    let beside = column + nodes[0].width() + 2;
    let is_named_let = head == "let" && matches!(operands.first(), Some(Node::Text(name)) if name != "()");
    let has_header = head.starts_with("define-")
        || matches!(&*head, "define" | "lambda" | "named-lambda" | "let" | "let*" | "letrec" | "fluid-let" | "case");
    let headers = usize::from(has_header) + usize::from(is_named_let);
    if has_header && operands.len() > headers {
        let name = if is_named_let { operands[0].flat() + " " } else { String::new() };
        *out += &format!("({head} {name}");
        lay_out(out, &operands[headers - 1], beside + name.len(), 0);
        *out += &format!("\n{:1$}", "", column + 2);
        column_of(out, &operands[headers..], column + 2, closers + 1);
    } else if matches!(&*head, "if" | "cond" | "and" | "or") && !operands.is_empty() {
        *out += &format!("({head} ");
        column_of(out, operands, beside, closers + 1);
    } else if node.fits(column, closers) {
        return *out += &node.flat();
    } else if !operands.is_empty() && all_fit(operands, beside, closers + 1) {
        let lines: Vec<String> = operands.iter().map(Node::flat).collect();
        *out += &format!("({head} {}", lines.join(&format!("\n{:beside$}", "")));
    } else {
        out.push('(');
        column_of(out, nodes, column + 1, closers + 1);
    }
    out.push(')');
}

impl Printer<'_> {
    pub fn pretty(&mut self, value: Value) -> Result<String> {
        let mut text = String::new();
        lay_out(&mut text, &build(self, value, 0, &mut Budget { elements: MOST_ELEMENTS, bytes: 0 })?, 0, 0);
        Ok(text)
    }
}
