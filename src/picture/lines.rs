//! What a painter drew: line segments, as Braille dots or as SVG. The view is the unit square,
//! widened to take in any line that leaves it.

use super::Medium;
use super::svg::Svg;

/// The start and the end, with y upwards.
pub type Line = [(f64, f64); 2];

const SVG_SIDE: f64 = 600.0;
const MOST_COLUMNS: usize = 100;
/// The bit of each dot of a Braille character, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const BLANK: u32 = 0x2800;

/// The lines in a square of that side, with y downwards. The coordinates must be finite.
fn fitted(lines: &[Line], side: f64) -> impl Iterator<Item = Line> {
    // Halves keep the differences of huge coordinates finite.
    let ends = || lines.iter().flatten().map(|&(x, y)| (x / 2.0, y / 2.0));
    let (left, bottom) = ends().fold((0.0, 0.0), |(left, bottom): (f64, f64), (x, y)| (left.min(x), bottom.min(y)));
    let size = ends().fold(0.5 - left.min(bottom), |size, (x, y)| size.max(x - left).max(y - bottom));
    lines
        .iter()
        .map(move |line| line.map(|(x, y)| ((x / 2.0 - left) / size * side, (1.0 - (y / 2.0 - bottom) / size) * side)))
}

fn braille(lines: &[Line], rows: usize) -> String {
    let mut cells = vec![vec![BLANK; 2 * rows]; rows];
    let last = 4 * rows - 1;
    for [from, to] in fitted(lines, last as f64) {
        let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).ceil().max(1.0);
        for step in 0..=steps as usize {
            let along = |from: f64, to: f64| ((from + (to - from) * step as f64 / steps).round() as usize).min(last);
            let (x, y) = (along(from.0, to.0), along(from.1, to.1));
            cells[y / 4][x / 2] |= DOTS[y % 4][x % 2];
        }
    }
    let character = |&cell: &u32| char::from_u32(cell).filter(|_| cell != BLANK).unwrap_or(' ');
    cells.iter().map(|row| row.iter().map(character).collect::<String>().trim_end().to_owned() + "\n").collect()
}

pub fn draw(lines: &[Line], medium: Medium) -> String {
    if let Medium::Terminal(columns, rows) = medium {
        return braille(lines, (columns.min(MOST_COLUMNS) / 2).min(rows - 4));
    }
    let mut svg = Svg::default();
    svg.reach((SVG_SIDE, SVG_SIDE));
    fitted(lines, SVG_SIDE).for_each(|line| svg.line(&line));
    svg.finish(&[], if lines.len() > 1000 { 0.5 } else { 1.5 })
}
