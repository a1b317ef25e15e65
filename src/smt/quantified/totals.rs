//! Counts and sums that no first-order formula expresses.
//!
//! Over elements without variables such a total is an exact sum. Otherwise it is a function of the
//! free variables, of which the script states some [laws](super::laws).

use itertools::Itertools;

use super::aggregate::{extremum, instance, same};
use super::names::{applied, joined};
use super::signature::sort_name;
use super::writer::Writer;
use crate::base::Result;
use crate::logic::{Aggregate, Element, Formula, Sort, Substitution, Term, Var};
use crate::value::{AggregateFunction, Comparison};

/// The sum of the first terms of a set of tuples. Each is an integer.
#[derive(Clone, Debug)]
pub struct Total {
    pub params: Vec<Var>,
    pub elements: Vec<Element>,
    /// Whether no weight is negative.
    pub grows: bool,
}

impl Total {
    fn new(aggregate: &Aggregate) -> Total {
        let mut elements =
            aggregate.elements.iter().filter_map(|e| weighted(e, aggregate.function)).collect_vec();
        // What all tuples have in common does not tell them apart.
        if let [only] = &mut elements[..] {
            let weight = only.tuple.remove(0);
            only.tuple.retain(|term| term.vars().iter().any(|var| only.vars.contains(var)));
            only.tuple.insert(0, weight);
        }
        let grows = aggregate.function != AggregateFunction::Sum
            || elements.iter().all(|element| weight(element).is_some_and(|weight| weight >= 0));
        let whole = Aggregate { function: aggregate.function, elements, guards: Vec::new() };
        let params = Formula::Aggregate(whole.clone()).free_vars().into_iter().collect();
        Total { params, elements: whole.elements, grows }
    }

    /// The same total over new parameters.
    pub fn renamed(&self) -> Total {
        let params = self.params.iter().map(|v| Var::fresh(v.name, v.sort, v.span)).collect_vec();
        let pairs = self.params.iter().zip(&params).map(|(old, new)| (*old, Term::Var(*new)));
        let renaming: Substitution = pairs.collect();
        let elements = self.elements.iter().map(|element| instance(element, &renaming)).collect();
        Total { params, elements, grows: self.grows }
    }

    pub fn is_count(&self) -> bool {
        self.elements.iter().all(|element| weight(element) == Some(1))
    }

    /// Of its tuples, if all have the same.
    pub fn length(&self) -> Option<usize> {
        self.elements.iter().map(|element| element.tuple.len()).all_equal_value().ok()
    }
}

fn weight(element: &Element) -> Option<i64> {
    element.tuple.first()?.as_value()?.as_integer()
}

/// The element, with an integer weight other than 0 as its first term.
fn weighted(element: &Element, function: AggregateFunction) -> Option<Element> {
    let Element { mut vars, mut tuple, mut condition } = element.clone();
    if function == AggregateFunction::Count {
        tuple.insert(0, Term::integer(1));
        return Some(Element { vars, tuple, condition });
    }
    let first = tuple
        .first_mut()
        .filter(|term| term.sort() == Sort::Integer || term.as_value().is_none())?;
    if first.sort() != Sort::Integer {
        let var = Var::auxiliary("W", Sort::Integer);
        vars.push(var);
        let general = std::mem::replace(first, Term::Var(var));
        condition = condition.and_also(Formula::equal(Term::Var(var), general));
    }
    let op = match function {
        AggregateFunction::SumPlus => Comparison::Greater,
        _ => Comparison::NotEqual,
    };
    let counts = Formula::Compare(first.clone(), op, Term::integer(0));
    Some(Element { vars, tuple, condition: condition.and_also(counts) })
}

impl Writer {
    pub fn aggregate(&mut self, aggregate: &Aggregate) -> Result<String> {
        if let Some(formula) = extremum(aggregate) {
            return self.formula(&formula);
        }
        let total = Total::new(aggregate);
        let value = match total.elements.iter().all(|element| element.vars.is_empty()) {
            true => self.exact_sum(&total.elements)?,
            false => self.function_for(total)?,
        };
        let mut guards = Vec::new();
        for (op, bound) in &aggregate.guards {
            let bound = (self.term(bound)?, bound.sort());
            guards.push(self.compare((value.clone(), Sort::Integer), *op, bound));
        }
        Ok(joined("and", "true", &guards))
    }

    /// A tuple counts at the first element that gives it.
    fn exact_sum(&mut self, elements: &[Element]) -> Result<String> {
        let mut summands = Vec::new();
        for (position, element) in elements.iter().enumerate() {
            let may_equal =
                |(a, b): (&Term, &Term)| a == b || a.as_value().is_none() || b.as_value().is_none();
            let earlier = elements[..position].iter();
            let earlier =
                earlier.filter(|other| other.tuple.iter().zip(&element.tuple).all(may_equal));
            let is_new = earlier
                .map(|other| !other.condition.clone().and_also(same(&other.tuple, &element.tuple)));
            let counts = self.formula(&element.condition.clone().and_also(Formula::and(is_new)))?;
            summands.push(format!("(ite {counts} {} 0)", self.term(&element.tuple[0])?));
        }
        Ok(joined("+", "0", &summands))
    }

    fn function_for(&mut self, total: Total) -> Result<String> {
        let outer =
            (std::mem::take(&mut self.scope), std::mem::replace(&mut self.is_nameless, true));
        let key = self.binding(&total.params, |this| {
            let written = total.elements.iter().map(|element| {
                this.binding(&element.vars, |this| {
                    Ok((this.generals(&element.tuple)?, this.formula(&element.condition)?))
                })
            });
            written.collect::<Result<Vec<_>>>()
        })?;
        (self.scope, self.is_nameless) = outer;
        let entry = self.totals.entry(format!("{key:?}"));
        let index = entry.index();
        entry.or_insert_with(|| total.clone());
        self.application(index, &total)
    }

    pub fn application(&mut self, index: usize, total: &Total) -> Result<String> {
        let args = total.params.iter().map(|param| self.term(&Term::Var(*param)));
        Ok(applied(&format!("total.{index}"), &args.collect::<Result<Vec<_>>>()?))
    }

    pub fn total_declarations(&self) -> String {
        let declare = |(index, total): (usize, &Total)| {
            let sorts = total.params.iter().map(|param| sort_name(param.sort)).join(" ");
            format!("(declare-fun total.{index} ({sorts}) Int)\n")
        };
        self.totals.values().enumerate().map(declare).collect()
    }
}
