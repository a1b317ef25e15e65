//! The arithmetic completed definitions: those of NCOMP, with integer parameters.

use std::sync::Arc;

use crate::base::Span;
use crate::logic::{Case, Definition, Sort, Substitution, Term, Theory, Var};
use crate::syntax::{Literal, Program, Rule, TermKind};
use crate::value::{Table, Value};

pub fn arithmetic(theory: Theory) -> Theory {
    Theory { definitions: theory.definitions.iter().map(arithmetic_definition).collect(), ..theory }
}

fn arithmetic_definition(definition: &Definition) -> Definition {
    let integer =
        |param: &Var| Var::auxiliary(&param.name.as_str().replace('V', "N"), Sort::Integer);
    let params: Vec<Var> = definition.params.iter().map(integer).collect();
    let pairs = definition.params.iter().zip(&params);
    let substitution: Substitution = pairs.map(|(old, new)| (*old, Term::Var(*new))).collect();
    let case = |case: &Case| Case { formula: case.formula.substitute(&substitution), ..*case };
    let mut facts = Table::new(params.len());
    definition
        .facts
        .rows()
        .filter(|row| !row.iter().any(is_symbolic))
        .for_each(|row| facts.push(row));
    let cases = definition.cases.iter().map(case).collect();
    Definition { params, facts: Arc::new(facts), cases, ..*definition }
}

/// The first place where the program has a term that is no integer. Of atoms with such a term the
/// arithmetic definitions say nothing.
pub fn first_symbol(program: &Program) -> Option<Span> {
    let rows = program.facts.values().flat_map(|facts| facts.table.rows().zip(&facts.spans));
    let mut places: Vec<Span> =
        rows.filter(|(row, _)| row.iter().any(is_symbolic)).map(|(_, span)| *span).collect();
    for term in program.rules.iter().flat_map(Rule::literals).flat_map(Literal::terms) {
        term.visit(&mut |part| match &part.kind {
            TermKind::Value(value) if is_symbolic(value) => places.push(part.span),
            TermKind::Function(..) => places.push(part.span),
            _ => {}
        });
    }
    places.into_iter().min()
}

fn is_symbolic(value: &Value) -> bool {
    value.as_integer().is_none()
}
