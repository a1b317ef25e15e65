//! The tokens of clingo's input language.

use logos::{FilterResult, Lexer, Logos};

use super::lexical::block_comment_length;
use crate::value::{AggregateFunction, BinaryOp, Comparison};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
// Pasted text brings no-break spaces, zero-width spaces and byte-order marks.
#[logos(skip r"[\s\u{200B}\u{2060}\u{FEFF}]+")]
#[logos(skip(r"%([^*\n][^\n]*)?|#![^\n]*", allow_greedy = true))]
pub enum Token {
    #[regex(r"[_']*[a-z][A-Za-z0-9_']*")]
    Name,
    #[regex(r"[_']*[A-Z][A-Za-z0-9_']*")]
    Variable,
    #[token("_")]
    Anonymous,
    #[regex(r"0|[1-9][0-9]*|0x[0-9A-Fa-f]+|0o[0-7]+|0b[01]+")]
    Number,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String,
    #[token("not")]
    Not,
    #[regex("#inf(imum)?")]
    Infimum,
    #[regex("#sup(remum)?")]
    Supremum,
    #[token("#true", |_| true)]
    #[token("#false", |_| false)]
    Truth(bool),
    #[token("#count", |_| AggregateFunction::Count)]
    #[token("#sum", |_| AggregateFunction::Sum)]
    #[token("#sum+", |_| AggregateFunction::SumPlus)]
    #[token("#min", |_| AggregateFunction::Min)]
    #[token("#max", |_| AggregateFunction::Max)]
    Aggregate(AggregateFunction),
    #[regex("#[a-z_]+", priority = 1)]
    Directive,
    #[token("+", |_| BinaryOp::Add)]
    #[token("-", |_| BinaryOp::Subtract)]
    #[token("*", |_| BinaryOp::Multiply)]
    #[token("/", |_| BinaryOp::Divide)]
    #[token("\\", |_| BinaryOp::Remainder)]
    #[token("**", |_| BinaryOp::Power)]
    #[token("&", |_| BinaryOp::And)]
    #[token("?", |_| BinaryOp::Or)]
    #[token("^", |_| BinaryOp::Xor)]
    Operator(BinaryOp),
    #[regex("==?", |_| Comparison::Equal)]
    #[regex("!=|<>", |_| Comparison::NotEqual)]
    #[token("<", |_| Comparison::Less)]
    #[token("<=", |_| Comparison::LessEqual)]
    #[token(">", |_| Comparison::Greater)]
    #[token(">=", |_| Comparison::GreaterEqual)]
    Compare(Comparison),
    #[token("~")]
    Tilde,
    #[token("..")]
    Dots,
    #[token(".")]
    Dot,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(":-")]
    If,
    #[token(":~")]
    WeakIf,
    #[token("|")]
    Bar,
    #[token("@")]
    At,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    /// Text that starts no token, such as a block comment that never ends.
    #[token("%*", block_comment)]
    Stray,
    End,
}

pub const MINUS: Token = Token::Operator(BinaryOp::Subtract);
pub const SLASH: Token = Token::Operator(BinaryOp::Divide);

/// Where the named variables stand in the text of a rule.
pub fn variable_ranges(text: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
    let tokens = Token::lexer(text).spanned();
    tokens.filter_map(|(token, range)| (token == Ok(Token::Variable)).then_some(range))
}

fn block_comment(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), ()> {
    match block_comment_length(lexer.remainder()) {
        Some(length) => {
            lexer.bump(length);
            FilterResult::Skip
        }
        None => FilterResult::Emit(()),
    }
}
