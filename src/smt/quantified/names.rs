//! The names of a script.
//!
//! Each kind of name has a mark that no other kind and no word of SMT-LIB has, and any character of
//! the input but a letter, a digit and `_` is escaped. So no two names clash, and none needs quotes.

use std::fmt::Write;

use crate::value::{Name, Predicate, Value};

fn escaped(text: &str) -> String {
    let mut name = String::with_capacity(text.len());
    for (position, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' if position > 0 => name.push(byte.into()),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => name.push(byte.into()),
            _ => _ = write!(name, "%{byte:02X}"),
        }
    }
    name
}

/// `p/2`, and `~p/2` under classical negation.
pub fn predicate(Predicate { name, arity, negated }: Predicate) -> String {
    format!("{}{}/{arity}", if negated { "~" } else { "" }, escaped(name.as_str()))
}

/// `rank.p/2`
pub fn rank(of: Predicate) -> String {
    format!("rank.{}", predicate(of))
}

/// `$a`
pub fn value(value: Value) -> String {
    format!("${}", escaped(&value.to_string()))
}

/// `f^2`
pub fn constructor(name: Name, arity: usize) -> String {
    format!("{}^{arity}", escaped(name.as_str()))
}

/// `n?`
pub fn placeholder(name: Name) -> String {
    format!("{}?", escaped(name.as_str()))
}

/// `X!3`, for the third of the variables that are bound at some place.
pub fn variable(name: &str, depth: usize) -> String {
    format!("{}!{depth}", escaped(name))
}

/// One line that no character of the text can end.
pub fn comment(text: &str) -> String {
    let printable = |character: char| match character {
        ' '..='~' => character.to_string(),
        _ => character.escape_default().to_string(),
    };
    format!("; {}\n", text.chars().map(printable).collect::<String>())
}

pub fn integer(number: i64) -> String {
    if number < 0 { format!("(- {})", number.unsigned_abs()) } else { number.to_string() }
}

/// A function without arguments stands without parentheses.
pub fn applied(function: &str, args: &[String]) -> String {
    if args.is_empty() { function.to_owned() } else { format!("({function} {})", args.join(" ")) }
}

/// An associative operator, which SMT-LIB defines for two operands or more.
pub fn joined(operator: &str, neutral: &str, operands: &[String]) -> String {
    match operands {
        [] => neutral.to_owned(),
        [only] => only.clone(),
        _ => applied(operator, operands),
    }
}
