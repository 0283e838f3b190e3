//! Finding a way for a pointer across a diagram: Dijkstra's algorithm over its cells.
//!
//! A pointer never enters a box. It may cross another at a right angle, and it may join one that
//! leads to the same box.

use super::grid::{Point, points};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const TURN_COST: usize = 6;
const CROSSING_COST: usize = 10;
/// Joining is less clear than an arrowhead of one's own.
const JOIN_COST: usize = 12;

/// Up, right, down and left.
pub const DIRECTIONS: [(isize, isize); 4] = [(0, -1), (1, 0), (0, 1), (-1, 0)];
pub const DOWN: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Blocked,
    /// A straight piece of a pointer to this box.
    Pointer {
        target: usize,
        is_vertical: bool,
    },
}

pub struct Router {
    size: Point,
    cells: FxHashMap<Point, Use>,
}

pub fn direction(from: Point, to: Point) -> usize {
    [to.1 < from.1, to.0 > from.0, to.1 > from.1].iter().position(|&goes| goes).unwrap_or(3)
}

impl Router {
    pub fn new(size: Point) -> Router {
        Router { size, cells: FxHashMap::default() }
    }

    pub fn block(&mut self, point: Point) {
        self.cells.insert(point, Use::Blocked);
    }

    pub fn free(&mut self, point: Point) {
        self.cells.remove(&point);
    }

    /// Records a pointer. Its corners, its ends and its crossings can take no other.
    pub fn add(&mut self, corners: &[Point], target: usize) {
        let path = points(corners);
        for (index, &point) in path.iter().enumerate() {
            let (before, after) = (path[index.saturating_sub(1)], path.get(index + 1).copied().unwrap_or(point));
            let is_straight = before != point && after != point && direction(before, point) == direction(point, after);
            let piece = if is_straight && !self.cells.contains_key(&point) {
                Use::Pointer { target, is_vertical: before.0 == point.0 }
            } else {
                Use::Blocked
            };
            self.cells.insert(point, piece);
        }
    }

    /// The way from `start`, heading down, to one of the `doors` of a box: each a cell, and the
    /// direction in which the box lies from it. Also says whether it ends at a door, rather than on another pointer.
    pub fn find(&self, start: Point, target: usize, doors: &[(Point, usize)]) -> Option<(Vec<Point>, bool)> {
        let mut came_from: FxHashMap<(Point, usize), Option<(Point, usize)>> = FxHashMap::default();
        let mut frontier = BinaryHeap::from([Reverse((0, (start, DOWN), None, false))]);
        while let Some(Reverse((cost, state @ (point, heading), previous, is_join))) = frontier.pop() {
            if came_from.contains_key(&state) {
                continue;
            }
            came_from.insert(state, previous);
            let is_crossing = self.cells.contains_key(&point);
            if is_join || (!is_crossing && doors.contains(&state)) {
                let mut path: Vec<Point> =
                    std::iter::successors(Some(state), |state| came_from[state]).map(|(point, _)| point).collect();
                path.reverse();
                return Some((path, !is_join));
            }
            for (way, (dx, dy)) in DIRECTIONS
                .into_iter()
                .enumerate()
                .filter(|&(way, _)| way == heading || (!is_crossing && way % 2 != heading % 2))
            {
                let Some(next) = point
                    .0
                    .checked_add_signed(dx)
                    .zip(point.1.checked_add_signed(dy))
                    .filter(|next| next.0 < self.size.0 && next.1 < self.size.1)
                else {
                    continue;
                };
                let (extra, joins) = match self.cells.get(&next) {
                    None => (0, false),
                    Some(&Use::Pointer { target: other, is_vertical }) if is_vertical == (dy == 0) => {
                        if other == target { (JOIN_COST, true) } else { (CROSSING_COST, false) }
                    }
                    Some(_) => continue,
                };
                frontier.push(Reverse((
                    cost + 1 + extra + if way == heading { 0 } else { TURN_COST },
                    (next, way),
                    Some(state),
                    joins,
                )));
            }
        }
        None
    }
}
