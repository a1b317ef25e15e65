//! Matching a value against a term whose slots are not all bound.

use super::expr::Slot;
use crate::value::{Name, UnaryOp, Value, View};

#[derive(Clone, Debug)]
pub(super) enum Pattern {
    Bind(Slot),
    BindInteger(Slot),
    SameAs(Slot),
    Value(Value),
    Function(Name, Vec<Pattern>),
    Minus(Box<Pattern>),
}

impl Pattern {
    #[inline]
    pub fn matches(&self, value: Value, slots: &mut [Value]) -> bool {
        match self {
            Pattern::Bind(slot) => {
                slots[*slot] = value;
                true
            }
            Pattern::BindInteger(slot) => {
                slots[*slot] = value;
                value.as_integer().is_some()
            }
            Pattern::SameAs(slot) => slots[*slot] == value,
            Pattern::Value(wanted) => *wanted == value,
            _ => self.matches_inside(value, slots),
        }
    }

    fn matches_inside(&self, value: Value, slots: &mut [Value]) -> bool {
        match (self, value.view()) {
            (Pattern::Function(wanted, patterns), View::Function { name, args, negated }) => {
                (name, args.len(), negated) == (*wanted, patterns.len(), false)
                    && all_match(patterns, args, slots)
            }
            (Pattern::Minus(pattern), _) => match UnaryOp::Minus.apply(value) {
                Ok(Some(opposite)) => pattern.matches(opposite, slots),
                _ => false,
            },
            _ => false,
        }
    }
}

#[inline]
pub(super) fn all_match(patterns: &[Pattern], values: &[Value], slots: &mut [Value]) -> bool {
    patterns.iter().zip(values).all(|(pattern, &value)| pattern.matches(value, slots))
}
