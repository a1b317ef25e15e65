//! Text that is safe to show: no string of the input sends a control code to a terminal.

use std::borrow::Cow;
use std::fmt::Write;

use serde::Serialize;

fn is_unsafe(character: char) -> bool {
    character.is_control() && !matches!(character, '\n' | '\t')
}

fn escaped(text: &str, escape: impl Fn(&mut String, u32) -> std::fmt::Result) -> Cow<'_, str> {
    // In UTF-8 each control character has a byte below 0x20, 0x7f or 0xc2.
    let is_suspect = |byte: u8| (byte < 0x20 && byte != b'\n') || byte == 0x7f || byte == 0xc2;
    if !text.bytes().any(is_suspect) {
        return text.into();
    }
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        match is_unsafe(character) {
            true => _ = escape(&mut result, character.into()),
            false => result.push(character),
        }
    }
    result.into()
}

/// The text, with each control character but newline and tab spelled as `\u{1b}`.
pub fn safe(text: &str) -> Cow<'_, str> {
    escaped(text, |out, code| write!(out, "\\u{{{code:x}}}"))
}

/// Escapes in JSON text the control characters that JSON allows as they are.
pub fn safe_json(json: &str) -> Cow<'_, str> {
    escaped(json, |out, code| write!(out, "\\u{code:04x}"))
}

/// One line of JSON.
pub fn to_json(value: &impl Serialize) -> String {
    safe_json(&serde_json::to_string(value).unwrap_or_default()).into_owned()
}

/// A number, with its digits in groups of three.
pub fn grouped(count: usize) -> String {
    indicatif::HumanCount(count as u64).to_string()
}

/// `1 model`, `2 models`
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Lines of whole words. A word, such as an atom with a string, may have spaces in it.
pub fn wrapped<'a>(
    words: impl Iterator<Item = &'a str>,
    width: usize,
) -> impl Iterator<Item = String> {
    let mut words = words.peekable();
    std::iter::from_fn(move || {
        let mut line = words.next()?.to_owned();
        while let Some(word) = words.next_if(|word| line.len() + 1 + word.len() <= width) {
            line.extend([" ", word]);
        }
        Some(line)
    })
}
