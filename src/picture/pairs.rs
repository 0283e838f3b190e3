//! Box-and-pointer diagrams, as in §2.2 and §3.3.
//!
//! A list is a row of boxes, and a list in a `car` hangs below it. Laying those out from right to
//! left leaves each downward pointer a free column. Any other pointer, to a pair that is drawn
//! already or to a row's continuation, has its way found by the router.

use super::grid::{Grid, Point, points};
use super::route::{DIRECTIONS, DOWN, Router, direction};
use super::svg::{COLUMN, INK, ROW, Svg};
use super::{Medium, footnotes, label, width};
use crate::print::Printer;
use crate::value::promise::forced_value;
use crate::value::{Kind, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// The columns and the rows of boxes in an SVG.
const SVG_LIMITS: (usize, usize) = (12, 40);
const WIDEST_LABEL: usize = 20;
/// What is left out is counted up to this.
const MOST_COUNTED: usize = 100_000;
/// The columns between boxes, and before the first, at the closest spacing.
const GAP: usize = 3;

enum Content {
    Nil,
    Label(String),
    Pointer(usize),
}

impl Content {
    fn width(&self) -> usize {
        2 + if let Content::Label(text) = self { width(text) } else { 1 }
    }
}

struct Pair {
    /// Its column and row among the boxes, and then its top left cell.
    at: Point,
    halves: [Content; 2],
}

impl Pair {
    /// The column of the border before a half; 2 gives the last border.
    fn border(&self, half: usize) -> usize {
        self.at.0 + self.halves[..half].iter().map(|content| content.width() + 1).sum::<usize>()
    }

    fn dot(&self, half: usize) -> Point {
        (self.border(half) + 2, self.at.1 + 1)
    }

    /// The cells around it at which a pointer may end, each with the direction of the box.
    fn doors(&self) -> Vec<(Point, usize)> {
        let (x, y) = self.at;
        let along = (x + 1..self.border(2)).filter(|&column| column != self.border(1) && (column - x) % 2 == 0);
        along
            .flat_map(|column| [((column, y.wrapping_sub(1)), DOWN), ((column, y + 3), 0)])
            .chain([((x - 1, y + 1), 1)])
            .collect()
    }
}

/// The two halves of a pair. A promise that has been forced stands for its value.
fn halves(pair: Value) -> [Value; 2] {
    let (car, cdr) = pair.as_pair().unwrap_or((Value::NIL, Value::NIL));
    [car, forced_value(cdr).unwrap_or(cdr)]
}

/// The pairs that fit so many columns and rows of boxes, with their places.
fn place(root: Value, (columns, rows): Point) -> Vec<(Value, Point)> {
    let (mut placed, mut seen) = (Vec::new(), FxHashSet::default());
    // Each list that waits for a row, with its column. Continuations go first, so that they come out last.
    let mut pending = vec![(root, 0)];
    let mut row = 0;
    while let Some((mut next, first)) = pending.pop().filter(|_| row < rows) {
        let start = placed.len();
        while next.is_pair() && first + placed.len() - start < columns && seen.insert(next) {
            placed.push((next, (first + placed.len() - start, row)));
            next = halves(next)[1];
        }
        if placed.len() > start {
            row += 1;
            pending.insert(0, (next, 0));
            pending.extend(placed[start..].iter().map(|&(pair, (column, _))| (halves(pair)[0], column)));
        }
    }
    placed
}

/// How many pairs can be reached, up to just past `MOST_COUNTED`.
fn count(root: Value) -> usize {
    let (mut seen, mut pending) = (FxHashSet::default(), vec![root]);
    while let Some(next) = pending.pop().filter(|_| seen.len() <= MOST_COUNTED) {
        if next.is_pair() && seen.insert(next) {
            pending.extend(halves(next));
        }
    }
    seen.len()
}

/// A pointer's cells, and whether it ends in an arrowhead.
type Wire = (Vec<Point>, bool);

struct Diagram {
    pairs: Vec<Pair>,
    wires: Vec<Wire>,
    size: Point,
    /// How many pointers found no way.
    lost: usize,
}

fn boxes(printer: &mut Printer<'_>, placed: &[(Value, Point)], widest: usize) -> Vec<Pair> {
    let indices: FxHashMap<Value, usize> = placed.iter().map(|&(pair, _)| pair).zip(0..).collect();
    let mut content = |value: Value| match indices.get(&value) {
        Some(&index) => Content::Pointer(index),
        None if value == Value::NIL => Content::Nil,
        None if value.is_pair() => Content::Label("…".to_owned()),
        None if value.is(Kind::Promise) => Content::Label("promise".to_owned()),
        None => Content::Label(label(printer, value, widest)),
    };
    placed.iter().map(|&(pair, at)| Pair { at, halves: halves(pair).map(&mut content) }).collect()
}

/// Turns places into cells, with `room` for routed pointers, and draws the pointers.
fn wire(mut pairs: Vec<Pair>, room: usize) -> Diagram {
    let places: Vec<Point> = pairs.iter().map(|pair| pair.at).collect();
    let mut starts = vec![GAP + room.min(1)];
    for column in 0..=places.iter().map(|place| place.0).max().unwrap_or(0) {
        let widest =
            pairs.iter().filter(|pair| pair.at.0 == column).map(|pair| pair.border(2) + 1 - column).max().unwrap_or(0);
        starts.push(starts[column] + widest + GAP + room.div_ceil(2) + room.min(1));
    }
    pairs.iter_mut().for_each(|pair| pair.at = (starts[pair.at.0], 2 * room.min(1) + pair.at.1 * (4 + room)));
    let size = (
        starts[starts.len() - 1] - GAP + room.min(1),
        pairs.iter().map(|pair| pair.at.1 + 4 + room).max().unwrap_or(0),
    );

    let mut router = Router::new(size);
    pairs
        .iter()
        .flat_map(|pair| {
            (0..3).flat_map(move |row| (pair.at.0..=pair.border(2)).map(move |column| (column, pair.at.1 + row)))
        })
        .for_each(|cell| router.block(cell));
    let entry = [(0, pairs[0].at.1 + 1), (pairs[0].at.0 - 1, pairs[0].at.1 + 1)];
    router.add(&entry, 0);
    let (mut wires, mut routed) = (vec![(points(&entry), true)], Vec::new());
    for (index, pair) in pairs.iter().enumerate() {
        for (half, content) in pair.halves.iter().enumerate() {
            let &Content::Pointer(target) = content else { continue };
            let ((x, y), (from, to)) = (pair.dot(half), (places[index], places[target]));
            let is_clear_below = || {
                to.0 == from.0
                    && to.1 > from.1
                    && !places.iter().any(|other| other.0 <= from.0 && from.1 < other.1 && other.1 < to.1)
            };
            let end = match half {
                0 if is_clear_below() => (x, pairs[target].at.1 - 1),
                1 if to == (from.0 + 1, from.1) => (pairs[target].at.0 - 1, y),
                _ => {
                    router.block((x, y + 2));
                    routed.push(((x, y), target));
                    continue;
                }
            };
            router.add(&[(x, y), end], target);
            wires.push((points(&[(x, y), end]), true));
        }
    }
    // A pointer that hugs the side of a box is hard to follow.
    pairs.iter().for_each(|pair| (0..3).for_each(|row| router.block((pair.border(2) + 1, pair.at.1 + row))));
    let mut lost = 0;
    for ((x, y), target) in routed {
        router.free((x, y + 2));
        match router.find((x, y + 2), target, &pairs[target].doors()) {
            Some((way, has_head)) => {
                let path = [vec![(x, y), (x, y + 1)], way].concat();
                router.add(&path, target);
                wires.push((path, has_head));
            }
            None => lost += 1,
        }
    }
    Diagram { pairs, wires, size, lost }
}

fn heading(path: &[Point]) -> usize {
    direction(path[path.len() - 2], path[path.len() - 1])
}

fn terminal(diagram: &Diagram) -> String {
    let mut grid = Grid::default();
    for pair in &diagram.pairs {
        let ((left, top), right) = (pair.at, pair.border(2));
        grid.line(&[(left, top), (right, top), (right, top + 2), (left, top + 2), (left, top)]);
        grid.line(&[(pair.border(1), top), (pair.border(1), top + 2)]);
        for (half, content) in pair.halves.iter().enumerate() {
            let text = match content {
                Content::Nil => "╱",
                Content::Label(text) => text,
                Content::Pointer(_) => "•",
            };
            grid.text(pair.dot(half), text);
        }
    }
    for (path, has_head) in &diagram.wires {
        grid.line(path);
        grid.text(path[path.len() - 1], if *has_head { ["^", ">", "v", "<"][heading(path)] } else { "" });
    }
    grid.render()
}

fn svg(diagram: &Diagram, notes: &[String]) -> String {
    let mut svg = Svg::default();
    let position = |(x, y): Point| (x as f64 * COLUMN, y as f64 * ROW);
    for pair in &diagram.pairs {
        let (top, bottom) = (pair.at.1, pair.at.1 + 2);
        svg.rectangle(position(pair.at), position((pair.border(2) - pair.at.0, 2)), "#f3f4f6");
        svg.line(&[(pair.border(1), top), (pair.border(1), bottom)].map(position));
        for (half, content) in pair.halves.iter().enumerate() {
            let (left, right) = (pair.border(half), pair.border(half + 1));
            match content {
                Content::Nil => svg.line(&[(left, bottom), (right, top)].map(position)),
                Content::Label(text) => {
                    svg.text(((left + right) as f64 * COLUMN / 2.0, position(pair.dot(half)).1), text, INK)
                }
                Content::Pointer(_) => svg.dot(position(pair.dot(half))),
            }
        }
    }
    for (path, has_head) in &diagram.wires {
        let is_corner = |&index: &usize| {
            index == 0
                || index + 1 == path.len()
                || direction(path[index - 1], path[index]) != direction(path[index], path[index + 1])
        };
        let mut corners: Vec<(f64, f64)> =
            (0..path.len()).filter(is_corner).map(|index| position(path[index])).collect();
        let ((x, y), (dx, dy)) = (position(path[path.len() - 1]), DIRECTIONS[heading(path)]);
        if *has_head {
            // The tip goes on from the last cell to touch the box.
            let (unit, reach) = ((dx as f64, dy as f64), if dx == 0 { ROW } else { COLUMN });
            corners.push((x + unit.0 * (reach - 4.0), y + unit.1 * (reach - 4.0)));
            svg.arrowhead((x + unit.0 * reach, y + unit.1 * reach), unit);
        } else {
            svg.dot((x, y));
        }
        svg.line(&corners);
    }
    svg.finish(notes, 1.2)
}

/// The closest spacing at which every pointer finds a way, within `columns` of boxes and the medium's height.
fn diagram(printer: &mut Printer<'_>, root: Value, columns: usize, medium: Medium) -> Diagram {
    let mut attempt = |room: usize| {
        let (rows, widest) = if let Medium::Terminal(width, height) = medium {
            ((height - 3) / (4 + room), WIDEST_LABEL.min((width - 14) / 2))
        } else {
            (SVG_LIMITS.1, WIDEST_LABEL)
        };
        wire(boxes(printer, &place(root, (columns, rows.max(1))), widest), room)
    };
    // With no room at all, only straight pointers look right.
    let mut best = attempt(0);
    for room in [2, 4, 7] {
        let is_straight = |(path, _): &Wire| {
            direction(path[0], path[1]) == heading(path)
                && (path[0].0 == path[path.len() - 1].0 || path[0].1 == path[path.len() - 1].1)
        };
        if best.lost == 0 && (room > 2 || best.wires.iter().all(is_straight)) {
            break;
        }
        best = attempt(room);
    }
    best
}

pub fn draw(printer: &mut Printer<'_>, root: Value, medium: Medium) -> String {
    if !root.is_pair() {
        let Medium::Terminal(columns, _) = medium else {
            return Svg::default().finish(&[label(printer, root, 4 * WIDEST_LABEL)], 1.0);
        };
        return label(printer, root, columns) + "\n";
    }
    let (mut columns, width) = if let Medium::Terminal(width, _) = medium {
        ((width / 12).clamp(1, 30), width)
    } else {
        (SVG_LIMITS.0, usize::MAX)
    };
    let mut drawn = diagram(printer, root, columns, medium);
    while drawn.size.0 > width && columns > 1 {
        columns -= 1;
        drawn = diagram(printer, root, columns, medium);
    }
    let (shown, total) = (drawn.pairs.len(), count(root));
    let is_cut =
        |content: &Content| matches!(content, Content::Label(text) if text.len() > "…".len() && text.ends_with('…'));
    let omissions = [
        (
            total > MOST_COUNTED,
            format!("{shown} of more than {MOST_COUNTED} pairs are drawn; the rest are left out at each …."),
        ),
        (
            shown < total && total <= MOST_COUNTED,
            format!("{shown} of {total} pairs are drawn; the rest are left out at each …."),
        ),
        (drawn.pairs.iter().flat_map(|pair| &pair.halves).any(is_cut), "Long labels are cut short.".to_owned()),
        (drawn.lost > 0, format!("{} pointers found no room, and are left out.", drawn.lost)),
    ];
    let notes: Vec<String> = omissions.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect();
    if medium == Medium::Svg { svg(&drawn, &notes) } else { terminal(&drawn) + &footnotes(&notes, width) }
}
