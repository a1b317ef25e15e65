//! Where a rule stands and how it reads, for the commands that quote rules.

use serde_json::{Value as Json, json};

use crate::base::Span;
use crate::syntax::Sources;

/// `file.lp:12`
pub fn place(span: Span, sources: &Sources) -> String {
    sources.locate(span).map_or(String::new(), |at| format!("{}:{}", at.file, at.line))
}

/// A JSON object, with the `file`, `line` and `column` of the span added.
pub fn placed(mut object: Json, span: Span, sources: &Sources) -> Json {
    if let Some(at) = sources.locate(span) {
        object["file"] = json!(at.file);
        object["line"] = json!(at.line);
        object["column"] = json!(at.column);
    }
    object
}
