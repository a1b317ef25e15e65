//! Sentences in TPTP's typed first-order form.

use super::Document;
use crate::base::{Budget, Error, Result, Span};
use crate::logic::Formula;

pub fn document(_: &[(Formula, Span)], _: &Budget) -> Result<Document> {
    Err(Error::input("TPTP is not written yet"))
}
