//! Terms, by precedence climbing.

use super::{Parser, unsupported};
use crate::base::{Limits, Result, Span};
use crate::syntax::lexer::{MINUS, Token};
use crate::syntax::lexical::{numeral, too_deep, unquote};
use crate::syntax::{Term, TermKind, Variable};
use crate::value::{BinaryOp, Name, UnaryOp, Value};

/// The readings of a term, and how deep the deepest is.
struct Readings {
    terms: Vec<Term>,
    depth: usize,
}

impl Parser<'_> {
    pub fn term(&mut self) -> Result<Vec<Term>> {
        Ok(self.binary(0)?.terms)
    }

    /// `t1, ..., tn`, which may be empty.
    pub(super) fn terms(&mut self) -> Result<Vec<Vec<Term>>> {
        let start = self.span;
        let mut parts = Vec::new();
        while self.starts_term() && parts.is_empty() || !parts.is_empty() && self.eat(Token::Comma)
        {
            parts.push(self.term()?);
        }
        self.product(parts, start)
    }

    pub(super) fn starts_term(&self) -> bool {
        use Token::*;
        matches!(
            self.token,
            Name | Variable
                | Anonymous
                | Number
                | String
                | Infimum
                | Supremum
                | MINUS
                | Tilde
                | Bar
                | Open
                | At
        )
    }

    /// A term whose operators bind at least as tightly as `lowest`. That of `..` is 0.
    fn binary(&mut self, lowest: u8) -> Result<Readings> {
        let start = self.span;
        let mut left = self.nested(Parser::unary)?;
        loop {
            let (op, precedence) = match self.token {
                Token::Operator(op) => (Some(op), op.precedence()),
                Token::Dots => (None, 0),
                _ => return Ok(left),
            };
            if precedence < lowest {
                return Ok(left);
            }
            self.advance();
            let tighter = precedence + u8::from(op != Some(BinaryOp::Power));
            let right = self.nested(|parser| parser.binary(tighter))?;
            let (span, depth) = (self.since(start), left.depth.max(right.depth));
            let terms = self.pairs((left.terms, right.terms), start, |a, b| {
                let (a, b) = (Box::new(a), Box::new(b));
                let kind = match op {
                    Some(op) => TermKind::Binary(op, a, b),
                    None => TermKind::Interval(a, b),
                };
                Term { kind, span }
            })?;
            left = one_deeper(terms, depth, span)?;
        }
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Result<Readings>) -> Result<Readings> {
        self.depth += 1;
        if self.depth > 2 * Limits::NESTING {
            return Err(too_deep(self.span));
        }
        let readings = parse(self)?;
        self.depth -= 1;
        Ok(readings)
    }

    fn unary(&mut self) -> Result<Readings> {
        let start = self.span;
        let (op, operand) = if self.eat(MINUS) {
            (UnaryOp::Minus, self.nested(Parser::unary)?)
        } else if self.eat(Token::Tilde) {
            (UnaryOp::Complement, self.nested(Parser::unary)?)
        } else if self.eat(Token::Bar) {
            let mut operand = self.binary(0)?;
            while self.eat(Token::Semicolon) {
                let next = self.binary(0)?;
                operand.terms.extend(next.terms);
                operand.depth = operand.depth.max(next.depth);
            }
            self.expect(Token::Bar, "`|`")?;
            (UnaryOp::Absolute, operand)
        } else {
            return self.primary();
        };
        let span = self.since(start);
        let terms = operand.terms.into_iter().map(|term| apply(op, term, span)).collect();
        one_deeper(terms, operand.depth, span)
    }

    fn primary(&mut self) -> Result<Readings> {
        let (span, text) = (self.span, self.text());
        let kind = match self.token {
            Token::Number => TermKind::Value(Value::integer(numeral(text, span)?)),
            Token::String => TermKind::Value(Value::string(&unquote(text, span)?)),
            Token::Infimum => TermKind::Value(Value::infimum()),
            Token::Supremum => TermKind::Value(Value::supremum()),
            Token::Variable => TermKind::Variable(Variable { name: Name::new(text), serial: 0 }),
            Token::Anonymous => TermKind::Variable(self.fresh_variable("_")),
            Token::Name => {
                let name = self.name()?;
                if self.token == Token::Open {
                    return self.arguments(name, span);
                }
                return Ok(Readings {
                    terms: vec![Term::value(Value::constant(name), span)],
                    depth: 0,
                });
            }
            Token::Open => return self.arguments(Name::new(""), span),
            Token::At => return Err(unsupported("`@` calls of script functions", span)),
            _ => return Err(self.unexpected("a term")),
        };
        self.advance();
        Ok(Readings { terms: vec![Term { kind, span }], depth: 0 })
    }

    /// `(a,b;c,d)`, after a function's name or, for the empty name, as a tuple or in parentheses.
    fn arguments(&mut self, name: Name, start: Span) -> Result<Readings> {
        let unnamed = name.as_str().is_empty();
        let (mut terms, mut depth) = (Vec::new(), 0);
        self.advance();
        loop {
            let (mut parts, mut comma) = (Vec::new(), false);
            while self.starts_term() && (parts.is_empty() || comma) || comma && !unnamed {
                let part = self.binary(0)?;
                depth = depth.max(part.depth);
                parts.push(part.terms);
                comma = self.eat(Token::Comma);
            }
            comma |= unnamed && parts.is_empty() && self.eat(Token::Comma);
            for mut args in self.product(parts, start)? {
                let kind = match args.len() {
                    1 if unnamed && !comma => args.swap_remove(0).kind,
                    0 if !unnamed => TermKind::Value(Value::constant(name)),
                    _ => TermKind::Function(name, args),
                };
                terms.push(Term { kind, span: start });
            }
            if !self.eat(Token::Semicolon) {
                break;
            }
        }
        self.expect(Token::Close, "`,` or `)`")?;
        let span = self.since(start);
        terms.iter_mut().for_each(|term| term.span = span);
        one_deeper(terms, depth, span)
    }
}

fn one_deeper(terms: Vec<Term>, depth: usize, span: Span) -> Result<Readings> {
    if depth >= Limits::NESTING {
        return Err(too_deep(Span { start: span.end - 1, end: span.end }));
    }
    Ok(Readings { terms, depth: depth + 1 })
}

/// `-3` is a numeral, not an operation.
fn apply(op: UnaryOp, operand: Term, span: Span) -> Term {
    match (op, &operand.kind) {
        (UnaryOp::Minus, TermKind::Value(value)) => value.as_integer().and_then(i64::checked_neg),
        _ => None,
    }
    .map_or_else(
        || Term { kind: TermKind::Unary(op, Box::new(operand)), span },
        |number| Term::value(Value::integer(number), span),
    )
}
