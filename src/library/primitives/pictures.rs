//! What `scheme/pictures` cannot do by itself: measuring text, asking after the screen, and handing over an SVG.

use super::files::{path, refusal};
use super::{DONE, Primitive, action, count, pure, text};
use crate::fault::{Problem, Result, wrong_type};
use crate::host::Entry;
use crate::library::Runtime;
use crate::library::console::Sent;
use crate::print::Style;
use crate::source::read_bytes;
use crate::value::Value;
use unicode_width::UnicodeWidthChar;

pub const TABLE: &[Primitive] = &[
    pure("%text-width", 1..=1, |_, a| Ok(Value::count(text(a[0])?.chars().filter_map(UnicodeWidthChar::width).sum()))),
    action("%written-within", 2..=2, |rt, a| {
        let written = rt.printer().print(a[0], Style::WRITE.within(count(a[1])?))?;
        Ok(rt.heap.string(&written))
    }),
    action("%screen", 1..=1, |rt, a| {
        let screen = rt.host.screen();
        match a[0].as_symbol().map(|name| rt.symbols.name(name)) {
            Some("columns") => Ok(Value::count(screen.columns)),
            Some("rows") => Ok(Value::count(screen.rows)),
            Some("colour") => Ok(screen.has_colour.into()),
            Some("graphic") => Ok(screen.is_graphic.into()),
            _ => Err(wrong_type(a[0])),
        }
    }),
    action("%show", 1..=1, |rt, a| {
        rt.console.send(&rt.memory.heap, Sent::Shown(a[0].items().map(text).collect::<Result<_>>()?));
        DONE
    }),
    action("%save-svg", 2..=2, save_svg),
];

/// Whether the first element of a file, past any declarations and comments, is `svg`.
fn is_svg(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let mut rest = text.trim_start_matches('\u{feff}').trim_start();
    while rest.starts_with("<?") || rest.starts_with("<!") {
        rest = rest.split_once(if rest.starts_with("<!--") { "-->" } else { ">" }).unwrap_or_default().1.trim_start();
    }
    rest.starts_with("<svg")
}

/// A slip of the name must not cost the user a file of their own.
fn save_svg(runtime: &mut Runtime, arguments: &[Value]) -> Result {
    let (path, svg) = (path(runtime, arguments[0])?, text(arguments[1])?);
    if runtime.host.entry(&path) == Some(Entry::File)
        && !read_bytes(&*runtime.host, &path)
            .is_ok_and(|old| is_svg(&old) || (old.is_empty() && path.extension() == Some("svg".as_ref())))
    {
        let why = "it exists and is not an SVG picture; choose another name, such as picture.svg";
        return Err(Problem::File("replace", why.to_owned()).with(&arguments[..1]));
    }
    let written = runtime.host.create(&path, false).and_then(|mut file| file.write_all(svg.as_bytes()));
    written.map_err(|why| refusal(runtime, "write", &path, why.into())).and(DONE)
}
