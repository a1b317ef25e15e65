//! Tests of the formula parser.
