//! Cuts a solver's output into replies, and reads them with rsmt2.

use std::collections::VecDeque;

use rsmt2::parse::SmtParser;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

/// One word or one balanced list, on one line, in printable ASCII and without comments.
///
/// rsmt2 counts characters as bytes and trusts parentheses to match, so it must see nothing else.
#[derive(Debug, PartialEq, Eq)]
pub struct Reply(String);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Context {
    #[default]
    Plain,
    Comment,
    /// Inside a string or a quoted symbol, which this byte ends.
    Quoted(u8),
}

#[derive(Default)]
pub struct Replies {
    whole: VecDeque<Reply>,
    partial: String,
    context: Context,
    depth: usize,
    after_backslash: bool,
    /// The bytes that have come since no reply was last waiting, blanks and comments included.
    pub unread: usize,
}

impl Replies {
    pub fn feed(&mut self, bytes: &[u8]) {
        self.unread += bytes.len();
        bytes.iter().for_each(|byte| self.feed_byte(*byte));
    }

    fn feed_byte(&mut self, byte: u8) {
        // z3 writes a quote in an error message as `\"`, where the standard has `""`.
        let escaped = std::mem::replace(&mut self.after_backslash, byte == b'\\');
        match (self.context, byte) {
            (Context::Comment, b'\n') => self.context = Context::Plain,
            (Context::Comment, _) => {}
            (Context::Quoted(b'"'), b'"') if escaped => self.keep(byte),
            (Context::Quoted(end), _) => {
                self.keep(byte);
                if byte == end {
                    self.context = Context::Plain;
                }
            }
            (Context::Plain, b';') => {
                self.separate();
                self.context = Context::Comment;
            }
            (Context::Plain, b'"' | b'|') if self.depth > 0 => {
                self.keep(byte);
                self.context = Context::Quoted(byte);
            }
            (Context::Plain, b'(') => {
                self.finish_at_top();
                self.keep(byte);
                self.depth += 1;
            }
            (Context::Plain, b')') => {
                self.keep(byte);
                self.depth = self.depth.saturating_sub(1);
                self.finish_at_top();
            }
            (Context::Plain, _) if byte.is_ascii_whitespace() => self.separate(),
            (Context::Plain, _) => self.keep(byte),
        }
    }

    fn keep(&mut self, byte: u8) {
        self.partial.push(printable(byte));
    }

    fn separate(&mut self) {
        self.finish_at_top();
        if !self.partial.is_empty() && !self.partial.ends_with(' ') {
            self.partial.push(' ');
        }
    }

    fn finish_at_top(&mut self) {
        if self.depth == 0 && !self.partial.is_empty() {
            self.whole.push_back(Reply(std::mem::take(&mut self.partial)));
        }
    }

    pub fn pop(&mut self) -> Option<Reply> {
        let reply = self.whole.pop_front()?;
        if self.whole.is_empty() {
            self.unread = self.partial.len();
        }
        Some(reply)
    }

    pub fn waiting(&self) -> impl Iterator<Item = &Reply> {
        self.whole.iter()
    }

    /// What has come and was not taken, for a message.
    pub fn rest(&self) -> String {
        let whole = self.whole.iter().map(Reply::text);
        itertools::join(whole.chain([self.partial.as_str()]), " ")
    }
}

pub fn printable(byte: u8) -> char {
    match byte {
        _ if byte.is_ascii_graphic() => char::from(byte),
        _ if byte.is_ascii_whitespace() => ' ',
        _ => '?',
    }
}

impl Reply {
    pub fn text(&self) -> &str {
        &self.0
    }

    pub fn is_error(&self) -> bool {
        SmtParser::of_str(&self.0).try_tags(&["(", "error"]).unwrap_or(false)
    }

    /// The answer to `(get-info :version)`.
    pub fn version(&self) -> Option<&str> {
        let quoted = self.0.strip_prefix("(:version")?.strip_suffix(')')?;
        Some(quoted.trim().trim_matches('"'))
    }

    /// The answer to `(check-sat)`.
    pub fn answer(&self) -> Option<Answer> {
        if !self.0.bytes().all(|byte| byte.is_ascii_lowercase()) {
            return None;
        }
        let mut parser = SmtParser::of_str(&self.0);
        let answer = match parser.check_sat() {
            Ok(Some(true)) => Answer::Sat,
            Ok(Some(false)) => Answer::Unsat,
            Ok(None) => Answer::Unknown,
            // z3 says this when its own `-T` limit passes.
            Err(_) => return (self.0 == "timeout").then_some(Answer::Unknown),
        };
        // rsmt2 looks at the start of a word only, and would take `unsatisfied` for `unsat`.
        parser.buff_rest().is_empty().then_some(answer)
    }

    /// The answer to `(get-value ...)`, with `read` applied to the text of each value.
    pub fn values<T>(&self, read: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
        // No sort of ours has strings, and rsmt2 would count the parentheses inside one.
        if self.0.split('|').step_by(2).any(|unquoted| unquoted.contains(['"', ';'])) {
            return None;
        }
        let mut parser = SmtParser::of_str(&self.0);
        let mut values = Vec::new();
        parser.try_tag("(").ok()?.then_some(())?;
        while parser.try_tag("(").ok()? {
            expression(&mut parser)?;
            values.push(read(expression(&mut parser)?)?);
            parser.try_tag(")").ok()?.then_some(())?;
        }
        parser.try_tag(")").ok()?.then_some(values)
    }
}

fn expression(parser: &mut SmtParser<impl std::io::BufRead>) -> Option<&str> {
    if parser.try_tag(")").ok()? { None } else { parser.get_sexpr().ok() }
}

/// Reads any bytes in every way that a session can.
#[cfg(any(test, fuzzing))]
pub fn read_arbitrary(bytes: &[u8]) {
    let mut replies = Replies::default();
    replies.feed(bytes);
    while let Some(reply) = replies.pop() {
        let _ = (reply.is_error(), reply.version(), reply.answer(), reply.values(|_| Some(())));
    }
}
