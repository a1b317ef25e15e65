//! Counts and sums that no first-order formula expresses.
//!
//! Over elements without variables such a total is an exact sum. Otherwise it is a function of the
//! free variables, of which the script states some laws that hold of finite sets.

use itertools::Itertools;

use super::aggregate::{at_least, first_order, fresh, instance, same};
use super::names::{applied, joined};
use super::signature::sort_name;
use super::writer::Writer;
use crate::base::Result;
use crate::logic::{Aggregate, Element, Formula, Sort, Substitution, Term, Var};
use crate::value::{AggregateFunction, Comparison};

/// How many totals are compared in pairs.
const MOST_COMPARED: usize = 24;
/// Up to which number a count is tied to the tuples that it counts.
const HIGHEST_TIE: i64 = 3;

/// The sum of the first terms of a set of tuples. Each is an integer.
#[derive(Clone, Debug)]
pub struct Total {
    params: Vec<Var>,
    elements: Vec<Element>,
    /// Whether no weight is negative.
    grows: bool,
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
    fn renamed(&self) -> Total {
        let params = self.params.iter().map(|v| Var::fresh(v.name, v.sort, v.span)).collect_vec();
        let pairs = self.params.iter().zip(&params).map(|(old, new)| (*old, Term::Var(*new)));
        let renaming: Substitution = pairs.collect();
        let elements = self.elements.iter().map(|element| instance(element, &renaming)).collect();
        Total { params, elements, grows: self.grows }
    }

    /// Each of its tuples is one of the other's.
    fn is_within(&self, other: &Total) -> Formula {
        Formula::and(self.elements.iter().map(fresh).map(|element| {
            let found =
                other.elements.iter().map(fresh).map(|Element { vars, tuple, condition }| {
                    Formula::exists(vars, condition.and_also(same(&tuple, &element.tuple)))
                });
            let found = Formula::or(found);
            Formula::forall(element.vars, element.condition.implies(found))
        }))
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
        if let Some(formula) = first_order(aggregate) {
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

    fn application(&mut self, index: usize, total: &Total) -> Result<String> {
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

    /// The laws of the totals so far. `prepare` brings a formula into the form of the others.
    pub fn total_laws(&mut self, prepare: &dyn Fn(&Formula) -> Result<Formula>) -> Result<String> {
        let totals = self.totals.values().cloned().enumerate().collect_vec();
        let mut text = String::new();
        for (index, total) in &totals {
            text += &self.law(&[(*index, total)], |this, values| {
                let (value, mut laws) = (&values[0], Vec::new());
                let any = this.formula(&prepare(
                    &at_least(&total.elements, 1).unwrap_or(Formula::Truth(true)),
                )?)?;
                laws.push(format!("(or {any} (= {value} 0))"));
                if total.grows {
                    laws.push(format!("(>= {value} (ite {any} 1 0))"));
                }
                let is_count = total.elements.iter().all(|element| weight(element) == Some(1));
                for count in (2..=HIGHEST_TIE).filter(|_| is_count) {
                    if let Some(enough) = at_least(&total.elements, count) {
                        let enough = this.formula(&prepare(&enough)?)?;
                        laws.push(format!("(= (>= {value} {count}) {enough})"));
                    }
                }
                Ok(joined("and", "true", &laws))
            })?;
        }
        let compared = &totals[..totals.len().min(MOST_COMPARED)];
        for (position, (index, one)) in compared.iter().enumerate() {
            for (other_index, other) in &compared[..position] {
                let other = other.renamed();
                text += &self.law(&[(*index, one), (*other_index, &other)], |this, values| {
                    let within = this.formula(&prepare(&one.is_within(&other))?)?;
                    let around = this.formula(&prepare(&other.is_within(one))?)?;
                    let (a, b) = (&values[0], &values[1]);
                    Ok(match one.grows && other.grows {
                        true => {
                            format!("(and (=> {within} (<= {a} {b})) (=> {around} (<= {b} {a})))")
                        }
                        false => format!("(=> (and {within} {around}) (= {a} {b}))"),
                    })
                })?;
            }
        }
        Ok(text)
    }

    /// An assertion about all values of some totals, which applies where the script has them.
    fn law(
        &mut self,
        totals: &[(usize, &Total)],
        body: impl FnOnce(&mut Writer, &[String]) -> Result<String>,
    ) -> Result<String> {
        let params = totals.iter().flat_map(|(_, total)| total.params.clone()).collect_vec();
        let (binders, (values, body)) = self.binding(&params, |this| {
            let values = totals.iter().map(|(index, total)| this.application(*index, total));
            let values = values.collect::<Result<Vec<_>>>()?;
            let body = body(this, &values)?;
            Ok((values, body))
        })?;
        if params.is_empty() {
            return Ok(format!("(assert {body})\n"));
        }
        let pattern = values.iter().filter(|value| value.starts_with('(')).join(" ");
        Ok(format!("(assert (forall ({binders}) (! {body} :pattern ({pattern}))))\n"))
    }
}
