//! The procedures that draw. Each writes to the current port, or to the SVG file named last.

use super::files::{path, refusal};
use super::io::emit;
use super::{DONE, Primitive, action, count, list, optional};
use crate::fault::{Problem, Result};
use crate::host::Entry;
use crate::library::Runtime;
use crate::number::as_f64;
use crate::picture::{self, Medium, huffman, lines, pairs};
use crate::print::Printer;
use crate::source::read_bytes;
use crate::value::{Kind, Value};

/// No picture can be drawn in less, whatever the window says.
const SMALLEST_WINDOW: (usize, usize) = (20, 10);
const LARGEST_WINDOW: (usize, usize) = (500, 200);

pub const TABLE: &[Primitive] = &[
    action("draw-huffman-tree", 1..=2, |rt, a| show(rt, a, huffman::draw)),
    action("draw-pairs", 1..=2, |rt, a| show(rt, a, |printer, root, medium| Ok(pairs::draw(printer, root, medium)))),
    action("%paint", 1..=2, |rt, a| {
        show(rt, a, |_, drawn, medium| Ok(lines::draw(&segments(drawn)?, medium))).map_err(|fault| fault.by("paint"))
    }),
    action("%trace-line", 2..=2, trace_line),
];

fn window(runtime: &Runtime) -> (usize, usize) {
    let (columns, rows) = runtime.host.window();
    (columns.clamp(SMALLEST_WINDOW.0, LARGEST_WINDOW.0), rows.clamp(SMALLEST_WINDOW.1, LARGEST_WINDOW.1))
}

fn emit_lines(runtime: &mut Runtime, text: &str) -> Result {
    let port = runtime.current_port("current-output-port");
    runtime.fresh_line(port)?;
    emit(runtime, &[], text)
}

fn show(
    runtime: &mut Runtime,
    arguments: &[Value],
    draw: fn(&mut Printer<'_>, Value, Medium) -> Result<String>,
) -> Result {
    let Some(name) = optional(arguments, 1) else {
        let (columns, rows) = window(runtime);
        let text = draw(&mut runtime.printer(), arguments[0], Medium::Terminal(columns, rows))?;
        return emit_lines(runtime, &text);
    };
    let path = path(runtime, name).map_err(|_| crate::fault::is_not(name, "a file name"))?;
    let svg = draw(&mut runtime.printer(), arguments[0], Medium::Svg)?;
    if runtime.host.entry(&path) == Some(Entry::File)
        && !read_bytes(&*runtime.host, &path)
            .is_ok_and(|old| picture::is_svg(&old) || (old.is_empty() && path.extension() == Some("svg".as_ref())))
    {
        let why = "it exists and is not an SVG picture; choose another name, such as picture.svg";
        return Err(Problem::File("replace", why.to_owned()).with(&[name]));
    }
    let written = runtime.host.create(&path, false).and_then(|mut file| file.write_all(svg.as_bytes()));
    written.map_err(|why| refusal(runtime, "write", &path, why.into())).and(DONE)
}

/// From a list of vectors of four coordinates.
fn segments(drawn: Value) -> Result<Vec<lines::Line>> {
    let coordinate = |value: Value| {
        as_f64(value)
            .filter(|x| x.is_finite())
            .ok_or_else(|| Problem::Other("A coordinate is not a finite real number: ~s").with(&[value]))
    };
    let segment =
        |[x0, y0, x1, y1]: [Value; 4]| Ok([(coordinate(x0)?, coordinate(y0)?), (coordinate(x1)?, coordinate(y1)?)]);
    list(drawn)?.into_iter().filter_map(|line| line.unpack(Kind::Vector)).map(segment).collect()
}

/// A line of `trace-calls`. Past the middle of the window, a number stands for further indentation.
fn trace_line(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let (level, columns) = (count(arguments[0])?, window(runtime).0);
    let deepest = columns / 4;
    let margin = if level <= deepest { "  ".repeat(level) } else { format!("{}[{level}] ", "  ".repeat(deepest)) };
    let text = picture::label(&mut runtime.printer(), arguments[1], columns.saturating_sub(margin.len()));
    emit_lines(runtime, &format!("{margin}{text}\n"))
}
