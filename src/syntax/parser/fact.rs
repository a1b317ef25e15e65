//! A short cut for plain facts, which builds no tree. Instance files hold millions of them.

use super::Parser;
use crate::base::Span;
use crate::syntax::lexer::{MINUS, Token};
use crate::syntax::lexical::{numeral, unquote};
use crate::value::{Name, Predicate, Value};

impl Parser<'_> {
    /// Reads `p(c1,...,cn).` with numbers, constants and strings for arguments, or reads nothing.
    pub fn plain_fact(&mut self, args: &mut Vec<Value>) -> Option<(Predicate, Span)> {
        let mut ahead = self.clone();
        ahead.eat(Token::Name).then_some(())?;
        args.clear();
        let mut more = ahead.eat(Token::Open);
        while more {
            args.push(ahead.plain_value()?);
            more = ahead.eat(Token::Comma);
            (more || ahead.eat(Token::Close)).then_some(())?;
        }
        ahead.eat(Token::Dot).then_some(())?;
        let fact = (Predicate::new(self.text(), args.len()), ahead.since(self.span));
        *self = ahead;
        Some(fact)
    }

    fn plain_value(&mut self) -> Option<Value> {
        let sign = if self.eat(MINUS) { -1 } else { 1 };
        let value = match (self.token, sign) {
            (Token::Number, _) => Value::integer(sign * numeral(self.text(), self.span).ok()?),
            (Token::Name, 1) => Value::constant(Name::new(self.text())),
            (Token::String, 1) => Value::string(&unquote(self.text(), self.span).ok()?),
            _ => return None,
        };
        self.advance();
        Some(value)
    }
}
