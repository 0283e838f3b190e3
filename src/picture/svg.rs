//! Writing SVG. Text goes in only through `text`, which escapes it.

use super::width;

/// The size of a character cell, for a monospaced font of 14 pixels with a little to spare.
pub const COLUMN: f64 = 9.0;
pub const ROW: f64 = 18.0;
const MARGIN: f64 = 14.0;

pub const INK: &str = "#1f2937";
pub const ACCENT: &str = "#1d4ed8";

pub type Position = (f64, f64);

#[derive(Default)]
pub struct Svg {
    body: String,
    /// How far the drawing reaches.
    extent: Position,
}

/// Whether the first element of a file, past any declarations and comments, is `svg`.
pub fn is_svg(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let mut rest = text.trim_start_matches('\u{feff}').trim_start();
    while rest.starts_with("<?") || rest.starts_with("<!") {
        rest = rest.split_once(if rest.starts_with("<!--") { "-->" } else { ">" }).unwrap_or_default().1.trim_start();
    }
    rest.starts_with("<svg")
}

fn escape(text: &str) -> String {
    let escaped = |character| match character {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        // XML cannot hold these at all.
        '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}'.to_string(),
        other => other.to_string(),
    };
    text.chars().map(escaped).collect()
}

impl Svg {
    pub fn reach(&mut self, (x, y): Position) {
        self.extent = (self.extent.0.max(x), self.extent.1.max(y));
    }

    /// Text with its middle at a position.
    pub fn text(&mut self, (x, y): Position, text: &str, colour: &str) {
        self.reach((x + width(text) as f64 * COLUMN / 2.0, y + ROW / 2.0));
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{:.1}\" fill=\"{colour}\" stroke=\"none\">{}</text>\n",
            y + 5.0,
            escape(text)
        );
    }

    pub fn line(&mut self, corners: &[Position]) {
        corners.iter().for_each(|&corner| self.reach(corner));
        let corners: Vec<String> = corners.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
        self.body += &format!("<polyline points=\"{}\"/>\n", corners.join(" "));
    }

    /// An arrowhead with its tip at a position, pointing along a unit vector.
    pub fn arrowhead(&mut self, (x, y): Position, (dx, dy): Position) {
        let (base_x, base_y) = (x - 8.0 * dx, y - 8.0 * dy);
        let wings = [-3.5, 3.5].map(|side| format!("{:.1},{:.1}", base_x + side * dy, base_y - side * dx));
        self.body +=
            &format!("<polygon points=\"{x:.1},{y:.1} {}\" fill=\"{INK}\" stroke=\"none\"/>\n", wings.join(" "));
    }

    pub fn dot(&mut self, (x, y): Position) {
        self.body += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2.5\" fill=\"{INK}\"/>\n");
    }

    pub fn rectangle(&mut self, (x, y): Position, (width, height): Position, fill: &str) {
        self.reach((x + width, y + height));
        self.body += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"3\" fill=\"{fill}\"/>\n"
        );
    }

    pub fn finish(mut self, notes: &[String], stroke: f64) -> String {
        for note in notes {
            self.text((width(note) as f64 * COLUMN / 2.0, self.extent.1 + ROW), note, INK);
        }
        let (width, height) = ((self.extent.0 + 2.0 * MARGIN).ceil(), (self.extent.1 + 2.0 * MARGIN).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" xml:space=\"preserve\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
             <g transform=\"translate({MARGIN} {MARGIN})\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"{stroke}\" stroke-linecap=\"round\" \
             font-family=\"monospace\" font-size=\"14\" text-anchor=\"middle\">\n{}</g>\n</svg>\n",
            self.body
        )
    }
}
