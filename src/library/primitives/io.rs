//! Reading and writing, and the ports that lead to memory.

use super::characters::character;
use super::vectors::{byte, new_bytes, some_bytes};
use super::{DONE, Primitive, action, optional, pure, range, text, truth};
use crate::fault::{Result, wrong_type};
use crate::library::Runtime;
use crate::library::console::Sent;
use crate::library::port::{Port, Sink, input_of, state_of};
use crate::print::{Labels, Style};
use crate::source::Source;
use crate::value::Value;

pub const TABLE: &[Primitive] = &[
    action("current-input-port", 0..=0, |rt, _| Ok(rt.current_port("current-input-port"))),
    action("current-output-port", 0..=0, |rt, _| Ok(rt.current_port("current-output-port"))),
    action("current-error-port", 0..=0, |rt, _| Ok(rt.current_port("current-error-port"))),
    pure("port?", 1..=1, |_, a| truth(state_of(a[0]).is_ok())),
    pure("input-port?", 1..=1, |_, a| truth(state_of(a[0]).is_ok_and(|port| port.input.is_some()))),
    pure("output-port?", 1..=1, |_, a| truth(state_of(a[0]).is_ok_and(|port| port.sink.is_some()))),
    pure("textual-port?", 1..=1, |_, a| truth(state_of(a[0]).is_ok_and(|port| !port.is_binary))),
    pure("binary-port?", 1..=1, |_, a| truth(state_of(a[0]).is_ok_and(|port| port.is_binary))),
    pure("input-port-open?", 1..=1, |_, a| {
        state_of(a[0]).map(|port| (port.input.is_some() && !port.input_closed).into())
    }),
    pure("output-port-open?", 1..=1, |_, a| {
        state_of(a[0]).map(|port| (port.sink.is_some() && !port.output_closed).into())
    }),
    action("close-port", 1..=1, |rt, a| close(rt, a[0], true, true)),
    action("close-input-port", 1..=1, |rt, a| close(rt, a[0], true, false)),
    action("close-output-port", 1..=1, |rt, a| close(rt, a[0], false, true)),
    action("open-input-string", 1..=1, |rt, a| {
        Ok(Port::reading(Source::new("string", &text(a[0])?), rt.dialect, " from string").into_value(&mut rt.heap))
    }),
    action("open-input-bytevector", 1..=1, |rt, a| Ok(binary_input(rt, &some_bytes(a[0], a, 1)?))),
    action("open-output-string", 0..=0, |rt, _| {
        Ok(Port::writing(Sink::Memory(Vec::new()), " to string").into_value(&mut rt.heap))
    }),
    action("open-output-bytevector", 0..=0, |rt, _| {
        Ok(Port { is_binary: true, ..Port::writing(Sink::Memory(Vec::new()), "") }.into_value(&mut rt.heap))
    }),
    action("get-output-string", 1..=1, |rt, a| Ok(rt.heap.long_string(&String::from_utf8_lossy(&written(a[0])?))?)),
    action("get-output-bytevector", 1..=1, |rt, a| Ok(new_bytes(rt, &written(a[0])?))),
    pure("eof-object", 0..=0, |_, _| Ok(Value::EOF)),
    pure("eof-object?", 1..=1, |_, a| truth(a[0] == Value::EOF)),
    action("read", 0..=1, |rt, a| {
        let port = input(rt, a, false)?;
        Ok(rt.read(port)?.map_or(Value::EOF, |datum| datum.value))
    }),
    action("read-char", 0..=1, |rt, a| next(rt, a, false, true)),
    action("peek-char", 0..=1, |rt, a| next(rt, a, false, false)),
    action("read-u8", 0..=1, |rt, a| next(rt, a, true, true)),
    action("peek-u8", 0..=1, |rt, a| next(rt, a, true, false)),
    action("char-ready?", 0..=1, |rt, a| {
        let port = input(rt, a, false)?;
        let input = input_of(port)?;
        truth(port != rt.console.port() || input.cursor.position < input.source.text.borrow().len())
    }),
    action("u8-ready?", 0..=1, |rt, a| input(rt, a, true).and(Ok(Value::TRUE))),
    action("display", 1..=2, |rt, a| print(rt, a, Style::DISPLAY)),
    action("write", 1..=2, |rt, a| print(rt, a, Style::WRITE)),
    action("write-shared", 1..=2, |rt, a| print(rt, a, Style { labels: Labels::Shared, ..Style::WRITE })),
    action("write-char", 1..=2, |rt, a| emit(rt, &a[1..], character(a[0])?.encode_utf8(&mut [0; 4]))),
    action("write-string", 1..=4, |rt, a| {
        let characters = a[0].as_string().ok_or_else(|| wrong_type(a[0]).by("string-length"))?;
        emit(
            rt,
            &a[1..],
            &characters[range(a, 2, characters.len())?].iter().map(|character| character.get()).collect::<String>(),
        )
    }),
    action("newline", 0..=1, |rt, a| emit(rt, a, "\n").map_err(|fault| fault.by("write-char"))),
    action("fresh-line", 0..=1, |rt, a| output(rt, a, false).and_then(|port| rt.fresh_line(port)).and(DONE)),
    action("write-u8", 1..=2, |rt, a| {
        output(rt, &a[1..], true).and_then(|port| rt.write_bytes(port, &[byte(a[0])?])).and(DONE)
    }),
    action("write-bytevector", 1..=4, |rt, a| {
        output(rt, &a[1..], true).and_then(|port| rt.write_bytes(port, &some_bytes(a[0], a, 2)?)).and(DONE)
    }),
    action("flush-output", 0..=1, |rt, a| {
        let port = optional(a, 0).unwrap_or_else(|| rt.current_port("current-output-port"));
        rt.flush(port).and(DONE)
    }),
    action("%shows-values?", 0..=0, |rt, _| truth(rt.console.shows_values)),
    action("%error-port", 0..=0, |rt, _| Ok(Port::writing(Sink::Errors, "").into_value(&mut rt.heap))),
    // That of a program's port, or else of the main program.
    action("%language", 0..=1, |rt, a| {
        let dialect = a.first().map_or(Ok(rt.dialect), |&port| input_of(port).map(|input| input.cursor.dialect))?;
        Ok(dialect.language.or(dialect.has_modules.then_some("sicp")).map_or(Value::FALSE, |name| rt.symbol(name)))
    }),
    action("%notice", 1..=1, |rt, a| {
        rt.console.send(&rt.memory.heap, Sent::Notice(text(a[0])?));
        DONE
    }),
    action("%form-number", 0..=0, |rt, _| Ok(Value::count(rt.forms_read))),
    action("%console", 0..=0, |rt, _| Ok(rt.console.port())),
    action("%written", 1..=1, |_, a| Ok(Value::count(state_of(a[0])?.written))),
];

/// The port that starts `arguments`, or else the one that `parameter` gives.
fn chosen(runtime: &mut Runtime, arguments: &[Value], parameter: &str, is_binary: bool) -> Result {
    let port =
        optional(arguments, 0).filter(|&port| port != Value::TRUE).unwrap_or_else(|| runtime.current_port(parameter));
    if state_of(port)?.is_binary == is_binary { Ok(port) } else { Err(wrong_type(port)) }
}

fn input(runtime: &mut Runtime, arguments: &[Value], is_binary: bool) -> Result {
    chosen(runtime, arguments, "current-input-port", is_binary)
}

fn output(runtime: &mut Runtime, arguments: &[Value], is_binary: bool) -> Result {
    chosen(runtime, arguments, "current-output-port", is_binary)
}

/// Writes text to the port that starts `arguments`, or to the current one.
fn emit(runtime: &mut Runtime, arguments: &[Value], text: &str) -> Result {
    let port = output(runtime, arguments, false)?;
    runtime.write(port, text).and(DONE)
}

fn print(runtime: &mut Runtime, arguments: &[Value], style: Style) -> Result {
    let text = runtime.printer().print(arguments[0], style)?;
    emit(runtime, &arguments[1..], &text)
}

fn next(runtime: &mut Runtime, arguments: &[Value], is_binary: bool, take: bool) -> Result {
    let port = input(runtime, arguments, is_binary)?;
    Ok(runtime
        .next_char(port, take)?
        .map_or(Value::EOF, |character| if is_binary { Value::count(character as usize) } else { character.into() }))
}

pub fn binary_input(runtime: &mut Runtime, bytes: &[u8]) -> Value {
    let source = Source::new("bytes", &bytes.iter().map(|&byte| char::from(byte)).collect::<String>());
    Port { is_binary: true, ..Port::reading(source, runtime.dialect, "") }.into_value(&mut runtime.heap)
}

fn written(port: Value) -> Result<Vec<u8>> {
    if let Some(Sink::Memory(bytes)) = &state_of(port)?.sink { Ok(bytes.clone()) } else { Err(wrong_type(port)) }
}

fn close(runtime: &mut Runtime, port: Value, input: bool, output: bool) -> Result {
    let flushed = runtime.flush(port);
    let mut state = state_of(port)?;
    if (!output && state.input.is_none()) || (!input && state.sink.is_none()) {
        return Err(wrong_type(port));
    }
    // The console stays open, since the REPL needs it.
    if port != runtime.console.port() {
        state.input_closed |= input;
        state.output_closed |= output;
        if output && matches!(state.sink, Some(Sink::File(_))) {
            state.sink = Some(Sink::Memory(Vec::new()));
        }
    }
    flushed.and(DONE)
}
