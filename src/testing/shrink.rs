//! Makes a failing program small.

use itertools::Itertools;

/// The longest run of tokens that is cut out in one step.
const LONGEST_CUT: usize = 24;

/// Cuts out lines, then runs of tokens, for as long as the failure stays.
pub fn shrink(text: &str, mut fails: impl FnMut(&str) -> bool) -> String {
    let mut text = text.to_owned();
    loop {
        let lines = text.split_inclusive('\n').map(String::from).collect();
        let shorter = cut(lines, 1, &mut fails);
        let shorter = cut(tokens(&shorter), LONGEST_CUT, &mut fails);
        if shorter == text {
            return text;
        }
        text = shorter;
    }
}

fn cut(mut pieces: Vec<String>, longest: usize, fails: &mut impl FnMut(&str) -> bool) -> String {
    for length in (1..=longest).rev() {
        let mut start = 0;
        while start + length <= pieces.len() {
            if fails(&(pieces[..start].concat() + &pieces[start + length..].concat())) {
                pieces.drain(start..start + length);
            } else {
                start += 1;
            }
        }
    }
    pieces.concat()
}

/// Words and single signs, each with the white space after it.
fn tokens(text: &str) -> Vec<String> {
    let is_word = |character: char| character.is_alphanumeric() || character == '#';
    let pieces = text.chars().map(String::from).coalesce(|token, next| {
        let continues = token.ends_with(is_word) && next.starts_with(is_word);
        if continues || next.trim().is_empty() { Ok(token + &next) } else { Err((token, next)) }
    });
    pieces.collect()
}

#[test]
fn only_what_causes_the_failure_is_left() {
    let fails = |text: &str| crate::syntax::parse_program(text).is_ok() && text.contains("not q");
    assert_eq!(shrink("a.\np(X) :- d(X), not q(X+1), X < 3.\n{b}.\n", fails), "not q.\n");
}
