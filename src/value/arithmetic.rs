//! clingo's operations and comparisons, over 64-bit integers.
//!
//! An operation gives `Ok(None)` where clingo calls it undefined, and an error where it overflows.

use super::{Value, View};
use crate::base::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum UnaryOp {
    /// Also flips the sign of a symbolic constant, a compound term or a tuple.
    Minus,
    Absolute,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    /// Truncates towards zero. Undefined for the divisor 0.
    Divide,
    /// Has the sign of the dividend. Undefined for the divisor 0.
    Remainder,
    /// 0 for a negative exponent, and undefined if the base is then 0.
    Power,
    And,
    Or,
    Xor,
}

fn overflow(operation: String) -> Error {
    Error::input(format!("integer overflow: {operation} does not fit in 64 bits"))
}

impl UnaryOp {
    pub fn apply(self, operand: Value) -> Result<Option<Value>> {
        let result = match (self, operand.view()) {
            (UnaryOp::Minus, View::Function { name, args, negated }) => {
                return Value::function(name, args, !negated).map(Some);
            }
            (UnaryOp::Minus, View::Integer(number)) => number.checked_neg(),
            (UnaryOp::Absolute, View::Integer(number)) => number.checked_abs(),
            (UnaryOp::Complement, View::Integer(number)) => Some(!number),
            _ => return Ok(None),
        };
        let number = result.ok_or_else(|| overflow(format!("-({operand})")))?;
        Ok(Some(Value::integer(number)))
    }
}

impl BinaryOp {
    #[inline]
    pub fn apply(self, left: Value, right: Value) -> Result<Option<Value>> {
        match (left.as_integer(), right.as_integer()) {
            (Some(left), Some(right)) => Ok(self.on_integers(left, right)?.map(Value::integer)),
            _ => Ok(None),
        }
    }

    #[inline]
    pub fn on_integers(self, left: i64, right: i64) -> Result<Option<i64>> {
        let result = match self {
            BinaryOp::Add => left.checked_add(right),
            BinaryOp::Subtract => left.checked_sub(right),
            BinaryOp::Multiply => left.checked_mul(right),
            BinaryOp::Divide | BinaryOp::Remainder if right == 0 => return Ok(None),
            BinaryOp::Divide => left.checked_div(right),
            BinaryOp::Remainder => Some(left.wrapping_rem(right)),
            BinaryOp::Power if right < 0 => return Ok((left != 0).then_some(0)),
            // Past 64 only the parity matters: any base but -1, 0 and 1 has overflowed by then.
            BinaryOp::Power => left.checked_pow(right.min(64 + right % 2) as u32),
            BinaryOp::And => Some(left & right),
            BinaryOp::Or => Some(left | right),
            BinaryOp::Xor => Some(left ^ right),
        };
        match result {
            Some(number) => Ok(Some(number)),
            None => Err(overflow(format!("{left} {} {right}", self.symbol()))),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Remainder => "\\",
            BinaryOp::Power => "**",
            BinaryOp::And => "&",
            BinaryOp::Or => "?",
            BinaryOp::Xor => "^",
        }
    }

    /// Higher binds tighter. `..` is below all, and the unary operations are above all.
    /// `**` groups to the right, the others to the left.
    pub fn precedence(self) -> u8 {
        match self {
            BinaryOp::Xor => 1,
            BinaryOp::Or => 2,
            BinaryOp::And => 3,
            BinaryOp::Add | BinaryOp::Subtract => 4,
            BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Remainder => 5,
            BinaryOp::Power => 6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Comparison {
    #[inline]
    pub fn holds<T: Ord>(self, left: T, right: T) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::NotEqual => left != right,
            Comparison::Less => left < right,
            Comparison::LessEqual => left <= right,
            Comparison::Greater => left > right,
            Comparison::GreaterEqual => left >= right,
        }
    }

    /// The comparison that holds exactly when this one does not.
    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::GreaterEqual,
            Comparison::LessEqual => Comparison::Greater,
            Comparison::Greater => Comparison::LessEqual,
            Comparison::GreaterEqual => Comparison::Less,
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn flipped(self) -> Comparison {
        match self {
            Comparison::Equal | Comparison::NotEqual => self,
            Comparison::Less => Comparison::Greater,
            Comparison::LessEqual => Comparison::GreaterEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterEqual => Comparison::LessEqual,
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Comparison::Equal => "=",
            Comparison::NotEqual => "!=",
            Comparison::Less => "<",
            Comparison::LessEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterEqual => ">=",
        }
    }
}
