//! The rules that reverse completion writes, and their text.

use std::fmt;

use indexmap::IndexSet;
use itertools::Itertools;

use crate::logic::print::RuleSpeller;
use crate::logic::{Atom, Sort, Substitution, Term, Var};
use crate::value::{AggregateFunction, Comparison, Predicate};

pub struct Rule {
    /// `None` for a constraint.
    pub head: Option<Atom>,
    pub is_choice: bool,
    pub body: Vec<Literal>,
}

#[derive(Clone, PartialEq)]
pub enum Literal {
    Atom(Atom),
    NotAtom(Atom),
    Compare(Term, Comparison, Term),
    /// `X = low..high`
    Range(Term, Term, Term),
    Aggregate {
        holds: bool,
        function: AggregateFunction,
        /// Each is a tuple and its condition.
        elements: Vec<(Vec<Term>, Vec<Literal>)>,
        /// Two at most.
        guards: Vec<(Comparison, Term)>,
        /// The variables of the elements that belong to the rule.
        globals: Vec<Var>,
    },
}

impl Literal {
    /// Those outside the elements of an aggregate.
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Literal::Atom(atom) | Literal::NotAtom(atom) => atom.args.iter().collect(),
            Literal::Compare(left, _, right) => vec![left, right],
            Literal::Range(member, low, high) => vec![member, low, high],
            Literal::Aggregate { guards, .. } => guards.iter().map(|(_, term)| term).collect(),
        }
    }

    /// Those that are not local to an element.
    pub fn vars(&self) -> IndexSet<Var> {
        let mut vars: IndexSet<Var> = self.terms().into_iter().flat_map(Term::vars).collect();
        if let Literal::Aggregate { globals, .. } = self {
            vars.extend(globals);
        }
        vars
    }

    pub fn positive_predicates(&self) -> Vec<Predicate> {
        match self {
            Literal::Atom(atom) => vec![atom.predicate],
            Literal::Aggregate { holds: true, elements, .. } => {
                let conditions = elements.iter().flat_map(|(_, condition)| condition);
                conditions.flat_map(Literal::positive_predicates).collect()
            }
            _ => Vec::new(),
        }
    }

    fn spell(&self, speller: &mut RuleSpeller) -> String {
        match self {
            Literal::Atom(atom) => speller.atom(atom),
            Literal::NotAtom(atom) => format!("not {}", speller.atom(atom)),
            Literal::Compare(left, op, right) => {
                format!("{} {} {}", speller.term(left), op.symbol(), speller.term(right))
            }
            Literal::Range(member, low, high) => {
                format!("{} = {}..{}", speller.term(member), speller.term(low), speller.term(high))
            }
            Literal::Aggregate { holds, function, elements, guards, .. } => {
                let mut text = String::from(if *holds { "" } else { "not " });
                if let [(op, term), _] = &guards[..] {
                    text += &format!("{} {} ", speller.term(term), op.flipped().symbol());
                }
                let mut elements = elements.iter().map(|(tuple, condition)| {
                    let tuple = tuple.iter().map(|term| speller.term(term)).join(",");
                    format!("{tuple} : {}", conjunction(condition, speller))
                });
                text += &format!("{}{{ {} }}", function.symbol(), elements.join("; "));
                if let Some((op, term)) = guards.last() {
                    text += &format!(" {} {}", op.symbol(), speller.term(term));
                }
                text
            }
        }
    }
}

fn conjunction(literals: &[Literal], speller: &mut RuleSpeller) -> String {
    match literals {
        [] => "#true".to_owned(),
        _ => literals.iter().map(|literal| literal.spell(speller)).join(", "),
    }
}

impl Rule {
    pub fn predicate(&self) -> Option<Predicate> {
        self.head.as_ref().map(|head| head.predicate)
    }

    /// Turns `p(V) :- q(I), V = 2*I.` into `p(2*I) :- q(I).`
    pub fn with_terms_in_head(mut self) -> Rule {
        let Some(head) = &mut self.head else { return self };
        let occurrences = self.body.iter().flat_map(Literal::vars).counts();
        let mut substitution = Substitution::default();
        self.body.retain(|literal| match literal {
            Literal::Compare(side @ Term::Var(var), Comparison::Equal, term)
                if var.sort == Sort::General
                    && occurrences[var] == 1
                    && head.args.contains(side)
                    && !term.vars().contains(var) =>
            {
                substitution.insert(*var, term.clone());
                false
            }
            _ => true,
        });
        head.args.iter_mut().for_each(|arg| *arg = arg.substitute(&substitution));
        self
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut speller = RuleSpeller::default();
        match self.head.as_ref().map(|head| speller.atom(head)) {
            Some(head) if self.is_choice => write!(f, "{{ {head} }}")?,
            Some(head) => f.write_str(&head)?,
            None => return write!(f, ":- {}.", conjunction(&self.body, &mut speller)),
        }
        if !self.body.is_empty() {
            write!(f, " :- {}", conjunction(&self.body, &mut speller))?;
        }
        f.write_str(".")
    }
}
