//! Huffman trees, as in figure 2.18. A tree too wide for the terminal is drawn sideways.

use super::grid::Grid;
use super::svg::{ACCENT, COLUMN, INK, ROW, Svg};
use super::{Medium, footnotes, label, shorten, width};
use crate::fault::{Problem, Result};
use crate::number::is_real;
use crate::print::Printer;
use crate::value::Value;
use rustc_hash::FxHashMap;

const MOST_SVG_NODES: usize = 511;
const WIDEST_SYMBOL: usize = 20;
const WIDEST_SET: usize = 36;
/// The columns between neighbouring subtrees.
const GAP: usize = 2;
/// The rows that a sideways tree leaves for its notes.
const NOTE_ROWS: usize = 5;
/// An error spells out this many steps of the way to the wrong part.
const LONGEST_PATH: usize = 24;

enum Shape {
    Leaf { symbol: Value, weight: Value },
    Fork { branches: [Value; 2], symbols: Value, weight: Value },
}

/// What a value is, or why it is no tree.
fn shape(leaf: Value, value: Value) -> std::result::Result<Shape, &'static str> {
    let is_leaf = value.car() == Some(leaf);
    let mut items = value.items();
    let parts: Vec<Value> = items.by_ref().take(5).collect();
    match parts[..] {
        _ if !value.is_pair() => Err("is neither a leaf nor a code tree"),
        [_, symbol, weight] if is_leaf && items.rest == Value::NIL => {
            is_real(weight).then_some(Shape::Leaf { symbol, weight }).ok_or("is a leaf whose weight is not a number")
        }
        _ if is_leaf => Err("is a leaf, but not a list of leaf, a symbol and a weight"),
        [_, _, symbols, _] if !symbols.is_pair() => Err("has no list of symbols as its third element"),
        [_, _, _, weight] if !is_real(weight) => Err("has no number as its fourth element, the weight"),
        [left, right, symbols, weight] if items.rest == Value::NIL => {
            Ok(Shape::Fork { branches: [left, right], symbols, weight })
        }
        _ => Err("is not a list of a left branch, a right branch, symbols and a weight"),
    }
}

/// Checks all of a tree, and returns how many leaves it has. `whole` names it in an error.
fn check(printer: &mut Printer<'_>, leaf: Value, tree: Value, whole: &str) -> Result<usize> {
    // The leaves under each fork that is done; none while it is still on the path.
    let mut leaves: FxHashMap<Value, Option<usize>> = FxHashMap::default();
    let mut path: Vec<(Value, usize)> = vec![(tree, 0)];
    while let Some(&(value, step)) = path.last() {
        let why = match (shape(leaf, value), leaves.get(&value)) {
            (Ok(Shape::Fork { .. }), Some(None)) if step == 0 => "contains itself",
            (Ok(Shape::Fork { branches, .. }), None | Some(None)) => {
                let done = branches
                    .iter()
                    .filter(|_| step == 2)
                    .map(|branch| leaves.get(branch).copied().flatten().unwrap_or(1))
                    .reduce(usize::saturating_add);
                leaves.insert(value, done);
                path.pop();
                path.extend(branches.get(step).map(|&branch| [(value, step + 1), (branch, 0)]).into_iter().flatten());
                continue;
            }
            (Ok(_), _) => {
                path.pop();
                continue;
            }
            (Err(why), _) => why,
        };
        let bits: String = path[..path.len() - 1].iter().map(|&(_, step)| if step == 1 { '0' } else { '1' }).collect();
        let part = match bits.as_str() {
            "" => whole.to_owned(),
            "0" | "1" => format!("the {} branch of {whole}", if bits == "0" { "left" } else { "right" }),
            _ => format!(
                "the {} branch at code {} of {whole}",
                if bits.ends_with('0') { "left" } else { "right" },
                shorten(&bits, LONGEST_PATH)
            ),
        };
        return Err(Problem::Other("Not a Huffman tree: ~a: ~s")
            .with(&[printer.memory.heap.string(&format!("{part} {why}")), value]));
    }
    Ok(leaves.get(&tree).copied().flatten().unwrap_or(1))
}

#[derive(Default)]
struct Node {
    label: String,
    code: String,
    is_leaf: bool,
    /// The index of its left child, which the right one follows. A fork without one is left out.
    children: Option<usize>,
    /// The columns that its subtree takes, where they start, and its own column among them.
    span: usize,
    start: usize,
    middle: usize,
}

impl Node {
    /// What goes under the label.
    fn footer(&self) -> &str {
        if self.is_leaf {
            &self.code
        } else if self.children.is_none() {
            "…"
        } else {
            ""
        }
    }

    fn column(&self) -> usize {
        self.start + self.middle
    }

    /// The index of each child, with the bit that leads to it.
    fn branches(&self) -> impl Iterator<Item = (usize, &'static str)> + use<> {
        self.children.into_iter().flat_map(|left| [(left, "0"), (left + 1, "1")])
    }
}

fn set_label(printer: &mut Printer<'_>, symbols: Value, columns: usize) -> String {
    let names: Vec<String> =
        symbols.items().take(WIDEST_SET).map(|symbol| label(printer, symbol, WIDEST_SYMBOL)).collect();
    format!("{{{}}}", shorten(&names.join(" "), columns))
}

/// At most about `most` nodes, level by level, so that the roots come first and children after their parents.
fn nodes(printer: &mut Printer<'_>, leaf: Value, trees: &[Value], most: usize, widest_set: usize) -> Vec<Node> {
    let mut values: Vec<(Value, String)> = trees.iter().map(|&tree| (tree, String::new())).collect();
    let mut nodes = Vec::new();
    while let Some((value, code)) = values.get(nodes.len()).cloned() {
        let (name, weight, is_leaf, children) = match shape(leaf, value) {
            Ok(Shape::Leaf { symbol, weight }) => (label(printer, symbol, WIDEST_SYMBOL), weight, true, None),
            Ok(Shape::Fork { branches, symbols, weight }) => {
                let children = Some(values.len()).filter(|&count| count + 2 <= most);
                values.extend(
                    branches
                        .into_iter()
                        .zip(["0", "1"])
                        .filter(|_| children.is_some())
                        .map(|(branch, bit)| (branch, code.clone() + bit)),
                );
                (set_label(printer, symbols, widest_set), weight, false, children)
            }
            Err(_) => break,
        };
        nodes.push(Node {
            label: format!("{name} {}", label(printer, weight, WIDEST_SYMBOL)),
            code,
            is_leaf,
            children,
            ..Node::default()
        });
    }
    nodes
}

/// Gives each subtree columns of its own, with `padding` around each label. Returns the columns of all.
fn lay_out(nodes: &mut [Node], roots: usize, padding: usize) -> usize {
    for index in (0..nodes.len()).rev() {
        let own = width(&nodes[index].label).max(width(nodes[index].footer())) + padding;
        let (mut span, mut middle) = (own, own / 2);
        if let Some(left) = nodes[index].children {
            // The two branches must lie far enough apart for their bits.
            let apart = nodes[left].span - nodes[left].middle + nodes[left + 1].middle;
            let right_start = nodes[left].span + GAP.max(6usize.saturating_sub(apart));
            let between = (nodes[left].middle + right_start + nodes[left + 1].middle) / 2;
            let shift = middle.saturating_sub(between);
            (nodes[left].start, nodes[left + 1].start) = (shift, shift + right_start);
            (span, middle) =
                ((shift + right_start + nodes[left + 1].span).max(shift + between + own - own / 2), shift + between);
        }
        (nodes[index].span, nodes[index].middle) = (span, middle);
    }
    let mut end = 0;
    for index in 0..nodes.len() {
        if index < roots {
            nodes[index].start = end + if index > 0 { 2 * GAP } else { 0 };
            end = nodes[index].start + nodes[index].span;
        }
        let start = nodes[index].start;
        nodes[index].branches().for_each(|(child, _)| nodes[child].start += start);
    }
    end
}

fn upright(nodes: &[Node]) -> String {
    let mut grid = Grid::default();
    for node in nodes {
        let (x, y) = (node.column(), 3 * node.code.len());
        grid.text((x - width(&node.label) / 2, y), &node.label);
        grid.text((x - width(node.footer()) / 2, y + 1), node.footer());
        for (child, bit) in node.branches() {
            let column = nodes[child].column();
            grid.line(&[(x, y), (x, y + 1), (column, y + 1), (column, y + 2)]);
            grid.text((column, y + 2), bit);
        }
    }
    grid.render()
}

/// Also says whether a line had to be cut.
fn sideways(nodes: &[Node], roots: usize, columns: usize) -> (String, bool) {
    let (mut text, mut is_cut) = (String::new(), false);
    let mut pending: Vec<(usize, String, &str)> = (0..roots).rev().map(|root| (root, String::new(), "")).collect();
    while let Some((index, margin, branch)) = pending.pop() {
        let node = &nodes[index];
        let line = format!(
            "{margin}{branch}{}{}{}",
            node.label,
            if node.footer().is_empty() { "" } else { "  " },
            node.footer()
        );
        is_cut |= width(&line) > columns;
        text += &(shorten(&line, columns) + "\n");
        let margin = margin
            + if branch.is_empty() {
                ""
            } else if branch.starts_with('├') {
                "│  "
            } else {
                "   "
            };
        pending.extend(
            node.children
                .into_iter()
                .flat_map(|left| [(left + 1, margin.clone(), "└1 "), (left, margin.clone(), "├0 ")]),
        );
    }
    (text, is_cut)
}

fn svg(nodes: &[Node], notes: &[String]) -> String {
    let (mut svg, height) = (Svg::default(), ROW + 6.0);
    let top = |node: &Node| ((node.column() as f64 + 0.5) * COLUMN, node.code.len() as f64 * 4.0 * ROW);
    for node in nodes {
        let ((x, y), length) = (top(node), (width(&node.label) as f64 + 1.0) * COLUMN);
        svg.rectangle((x - length / 2.0, y), (length, height), if node.is_leaf { "#dbeafe" } else { "#f3f4f6" });
        svg.text((x, y + height / 2.0), &node.label, INK);
        if !node.footer().is_empty() {
            svg.text((x, y + height + ROW * 0.7), node.footer(), ACCENT);
        }
        for ((child, bit), side) in node.branches().zip([-1.0, 1.0]) {
            let (from, to) = ((x, y + height), top(&nodes[child]));
            svg.line(&[from, to]);
            // The bit stands off the middle of its branch at a right angle, on the outer side.
            let (run, rise) = ((to.0 - from.0).abs(), to.1 - from.1);
            let away = 10.0 / run.hypot(rise);
            svg.text(((from.0 + to.0) / 2.0 + side * rise * away, (from.1 + to.1) / 2.0 - run * away), bit, ACCENT);
        }
    }
    svg.finish(notes, 1.2)
}

/// Draws a tree, or a list of trees.
pub fn draw(printer: &mut Printer<'_>, value: Value, medium: Medium) -> Result<String> {
    let leaf = printer.memory.symbol("leaf");
    let forest = value.to_vec().filter(|trees| !trees.is_empty() && trees.iter().all(|tree| tree.is_pair()));
    let mut leaves: usize = 0;
    for (number, &tree) in (1..).zip(forest.as_deref().unwrap_or(&[value])) {
        let whole = if forest.is_some() { format!("tree {number} of the list") } else { "the argument".to_owned() };
        leaves = leaves.saturating_add(check(printer, leaf, tree, &whole)?);
    }
    let trees = forest.unwrap_or(vec![value]);
    let widest_set =
        if let Medium::Terminal(columns, _) = medium { WIDEST_SET.min(columns * 2 / 5) } else { WIDEST_SET };
    let mut attempt = |most: usize, padding: usize| {
        let roots = trees.len().min(most);
        let mut nodes = nodes(printer, leaf, &trees[..roots], most, widest_set);
        let (columns, shown) = (lay_out(&mut nodes, roots, padding), nodes.iter().filter(|node| node.is_leaf).count());
        let omissions = [
            (shown < leaves, format!("{} of {leaves} leaves are left out.", leaves - shown)),
            (nodes.iter().any(|node| node.label.contains('…')), "Long labels are cut short.".to_owned()),
        ];
        (
            nodes,
            roots,
            columns,
            omissions.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect::<Vec<String>>(),
        )
    };
    let Medium::Terminal(columns, rows) = medium else {
        let (nodes, _, _, notes) = attempt(MOST_SVG_NODES, 2);
        return Ok(svg(&nodes, &notes));
    };
    let (nodes, _, needed, notes) = attempt(MOST_SVG_NODES, 0);
    if needed <= columns && nodes.iter().all(|node| 3 * node.code.len() + 2 <= rows) {
        return Ok(upright(&nodes) + &footnotes(&notes, columns));
    }
    let (nodes, roots, _, mut notes) = attempt(rows - NOTE_ROWS, 0);
    let (text, is_cut) = sideways(&nodes, roots, columns);
    notes.extend(is_cut.then(|| "Lines are cut at the edge of the window.".to_owned()));
    Ok(text + &footnotes(&notes, columns))
}
