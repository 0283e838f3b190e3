//! The engine as the page sees it: a [`Command`] goes in as JSON, and its reply comes out as JSON.
//!
//! The page asks for room with `message`, writes there, and calls `obey`. It reads the reply from
//! the address that `message` then gives. One instance of the module holds one session.

mod browser;
mod protocol;
mod session;

use protocol::Command;
use serde_json::{Value, json};
use session::Session;
use sicp_scheme::driver::{decode, parentheses};
use std::cell::RefCell;

thread_local! {
    static MESSAGE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

/// Gives the message this length, and returns its address.
#[unsafe(no_mangle)]
extern "C" fn message(length: usize) -> *mut u8 {
    MESSAGE.with_borrow_mut(|message| {
        message.resize(length, 0);
        message.as_mut_ptr()
    })
}

/// Replaces the command by its reply, and returns the length of that.
#[unsafe(no_mangle)]
extern "C" fn obey() -> usize {
    let reply = match serde_json::from_slice(&MESSAGE.take()) {
        Ok(command) => SESSION.with_borrow_mut(|session| reply(command, session)),
        Err(why) => json!({ "refusal": why.to_string() }),
    };
    MESSAGE.set(reply.to_string().into_bytes());
    MESSAGE.with_borrow(Vec::len)
}

fn reply(command: Command, session: &mut Option<Session>) -> Value {
    match (command, session) {
        (Command::Indentation { text }, _) => json!(parentheses::indentation(&text, 0)),
        (Command::IsComplete { text }, _) => json!(parentheses::is_complete(&text)),
        (Command::Decode { bytes }, _) => {
            decode(&bytes).map_or_else(|why| json!({ "refusal": why.to_string() }), Value::from)
        }
        (Command::Start { job, files, columns }, session) => {
            json!(session.insert(Session::new(job, files, columns)).advance())
        }
        (_, None) => json!({ "refusal": "no session has been started" }),
        (Command::Feed { text, files }, Some(session)) => json!(session.feed(text.as_deref(), files)),
        (Command::Stop, Some(session)) => json!(session.stop()),
        (Command::Advance, Some(session)) => json!(session.advance()),
    }
}
