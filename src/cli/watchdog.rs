//! The last guard of `--time-limit`, for work that cannot look at the clock: a read from a pipe
//! that never ends, a write to one that nobody reads, a long step inside a library.

use std::io::{Write, stderr, stdout};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::Builder;
use std::time::Duration;

use super::context::claim_json;
use super::text::to_json;
use super::{Context, Outcome, diagnostic};
use crate::base::Error;
use crate::smt::process::kill_all;
use crate::syntax::Sources;

/// The time that a command has, past the limit, to print what it knows.
const GRACE: Duration = Duration::from_millis(600);
/// The time for the watchdog's own words, which may block too.
const LAST_WORDS: Duration = Duration::from_millis(50);

/// Watches until the result is dropped.
pub fn start(context: &Context) -> Option<Sender<()>> {
    let patience = context.budget.remaining()?.saturating_add(GRACE);
    let (guard, dropped) = channel();
    let watch = move || {
        if dropped.recv_timeout(patience) != Err(RecvTimeoutError::Timeout) {
            return;
        }
        kill_all();
        let with_json = claim_json();
        let _ = Builder::new().spawn(move || last_words(with_json));
        std::thread::sleep(LAST_WORDS);
        std::process::exit(Outcome::Unknown as i32);
    };
    Builder::new().spawn(watch).ok().map(|_| guard)
}

fn last_words(with_json: bool) {
    let error = Error::timeout();
    let _ = writeln!(stderr(), "error: {error}");
    if with_json {
        let report = diagnostic::failure_json(&error, &Sources::default());
        let _ = writeln!(stdout(), "{}", to_json(&report));
    }
}
