//! A sheet of character cells. Lines that meet in a cell join, and a wide character takes two cells.

use unicode_width::UnicodeWidthChar;

/// A column and a row.
pub type Point = (usize, usize);

/// The character for each set of the directions up (1), right (2), down (4) and left (8).
const JOINTS: [char; 16] = [' ', '│', '─', '└', '│', '│', '┌', '├', '─', '┘', '─', '┴', '┐', '┤', '┬', '┼'];

#[derive(Clone)]
enum Cell {
    Lines(usize),
    /// Empty for the second half of a wide character.
    Text(String),
}

#[derive(Default)]
pub struct Grid {
    rows: Vec<Vec<Cell>>,
}

/// Every point of a path whose corners are given, which lie in line with each other.
pub fn points(corners: &[Point]) -> Vec<Point> {
    let toward = |from: usize, to: usize| from + usize::from(to > from) - usize::from(to < from);
    let mut all: Vec<Point> = corners.iter().copied().take(1).collect();
    for &corner in corners {
        while let Some(&last) = all.last().filter(|&&last| last != corner) {
            all.push((toward(last.0, corner.0), toward(last.1, corner.1)));
        }
    }
    all
}

impl Grid {
    fn cell(&mut self, (x, y): Point) -> &mut Cell {
        self.rows.resize(self.rows.len().max(y + 1), Vec::new());
        let row = &mut self.rows[y];
        row.resize(row.len().max(x + 1), Cell::Lines(0));
        &mut row[x]
    }

    pub fn text(&mut self, (mut x, y): Point, text: &str) {
        let mut last = x;
        for character in text.chars() {
            match (character.width().unwrap_or(0), self.cell((last, y))) {
                (0, Cell::Text(base)) => base.push(character),
                (width, _) => {
                    (0..width).for_each(|half| {
                        *self.cell((x + half, y)) = Cell::Text(if half == 0 { character.into() } else { String::new() })
                    });
                    (last, x) = (x, x + width);
                }
            }
        }
    }

    pub fn line(&mut self, corners: &[Point]) {
        for step in points(corners).windows(2) {
            for (from, to) in [(step[0], step[1]), (step[1], step[0])] {
                if let Cell::Lines(directions) = self.cell(from) {
                    *directions |= [to.1 < from.1, to.0 > from.0, to.1 > from.1, to.0 < from.0]
                        .iter()
                        .rfold(0, |bits, &goes| bits << 1 | usize::from(goes));
                }
            }
        }
    }

    pub fn render(&self) -> String {
        let draw = |cell: &Cell| match cell {
            Cell::Lines(directions) => JOINTS[*directions].to_string(),
            Cell::Text(text) => text.clone(),
        };
        let lines = self.rows.iter().map(|row| row.iter().map(draw).collect::<String>().trim_end().to_owned() + "\n");
        lines.skip_while(|line| line == "\n").collect()
    }
}
