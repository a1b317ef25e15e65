//! What holds of counts and sums over finite sets, and can be said with quantifiers.

use itertools::Itertools;

use super::aggregate::{at_least, fresh, same};
use super::finiteness::Finite;
use super::names::joined;
use super::totals::Total;
use super::writer::Writer;
use crate::base::Result;
use crate::logic::{Element, Formula};

/// How many totals are compared in pairs.
const MOST_COMPARED: usize = 24;
/// With more totals than this, none is compared with a projection or a pair of the others.
const MOST_COMBINED: usize = 6;
/// The longest tuple, its weight included, whose terms are tried in other orders.
const LONGEST_PROJECTED: usize = 4;
/// Up to which number a count is tied to the tuples that it counts.
const HIGHEST_TIE: i64 = 3;

/// Brings a formula into the form of the others.
pub type Prepare<'a> = &'a dyn Fn(&Formula) -> Result<Formula>;

/// A total with its number in the script.
type Numbered = (usize, Total);

impl Writer {
    /// The laws of those of the totals so far that are over finite sets.
    pub fn total_laws(&mut self, finite: &Finite, prepare: Prepare<'_>) -> Result<String> {
        let mut totals = self.totals.values().cloned().enumerate().collect_vec();
        totals.retain(|(_, total)| {
            total.elements.iter().all(|own| finite.has_few_tuples(own, &total.params))
        });
        let are_few = totals.len() <= MOST_COMBINED;
        let mut laws = Laws { writer: self, prepare, text: String::new() };
        totals.iter().try_for_each(|total| laws.small_values(total))?;
        for [one, other] in totals.iter().take(MOST_COMPARED).array_combinations() {
            let [short, long] =
                if one.1.length() <= other.1.length() { [one, other] } else { [other, one] };
            laws.comparison(long, short, None)?;
            for positions in projections(&long.1, &short.1).into_iter().filter(|_| are_few) {
                laws.comparison(long, short, Some(&positions))?;
            }
        }
        for [a, b, c] in totals.iter().filter(|_| are_few).array_combinations() {
            if a.1.length() == b.1.length() && b.1.length() == c.1.length() {
                [[a, b, c], [b, c, a], [c, a, b]]
                    .into_iter()
                    .try_for_each(|all| laws.partition(all))?;
            }
        }
        Ok(laws.text)
    }
}

struct Laws<'a> {
    writer: &'a mut Writer,
    prepare: Prepare<'a>,
    text: String,
}

impl Laws<'_> {
    fn small_values(&mut self, numbered: &Numbered) -> Result<()> {
        self.state([numbered], |[total], [value], write| {
            let any = write(&at_least(&total.elements, 1).unwrap_or(Formula::Truth(true)))?;
            let mut laws = vec![format!("(or {any} (= {value} 0))")];
            if total.grows {
                laws.push(format!("(>= {value} (ite {any} 1 0))"));
            }
            for count in (2..=HIGHEST_TIE).filter(|_| total.is_count()) {
                if let Some(enough) = at_least(&total.elements, count) {
                    laws.push(format!("(= (>= {value} {count}) {})", write(&enough)?));
                }
            }
            Ok(joined("and", "true", &laws))
        })
    }

    /// The tuples of `one`, or their terms at some positions, against those of `other`.
    fn comparison(
        &mut self,
        one: &Numbered,
        other: &Numbered,
        positions: Option<&[usize]>,
    ) -> Result<()> {
        self.state([one, other], |[one, other], [a, b], write| {
            let image = positions.map_or_else(|| one.elements.clone(), |at| projected(&one.elements, at));
            let within = write(&is_within(&image, &other.elements))?;
            let around = write(&is_within(&other.elements, &image))?;
            let distinct = write(&positions.map_or(Formula::Truth(true), |at| keeps_apart(&one.elements, at)))?;
            let embeds = format!("(and {within} {distinct})");
            Ok(match one.grows && other.grows {
                true => format!(
                    "(let ((embeds {embeds}) (covers {around})) (and \
                     (=> embeds (ite covers (= {a} {b}) (< {a} {b}))) (=> covers (or embeds (< {b} {a})))))"
                ),
                false => format!("(=> (and {embeds} {around}) (= {a} {b}))"),
            })
        })
    }

    /// The first is the sum of the others, if they split its tuples.
    fn partition(&mut self, totals: [&Numbered; 3]) -> Result<()> {
        self.state(totals, |[whole, one, other], [sum, a, b], write| {
            let both = [&one.elements[..], &other.elements[..]].concat();
            let overlaps = pairs(&one.elements, &other.elements, |x, y| same(&x.tuple, &y.tuple));
            let splits =
                [is_within(&whole.elements, &both), is_within(&both, &whole.elements), !overlaps];
            Ok(format!("(=> {} (= {sum} (+ {a} {b})))", write(&Formula::and(splits))?))
        })
    }

    /// An assertion about all values of some totals, which applies where the script has them.
    fn state<const N: usize>(
        &mut self,
        numbered: [&Numbered; N],
        body: impl FnOnce(
            &[Total; N],
            &[String; N],
            &mut dyn FnMut(&Formula) -> Result<String>,
        ) -> Result<String>,
    ) -> Result<()> {
        let totals = numbered.map(|(_, total)| total.renamed());
        let params = totals.iter().flat_map(|total| total.params.clone()).collect_vec();
        let mut values = [const { String::new() }; N];
        let (binders, body) = self.writer.binding(&params, |writer| {
            for (position, value) in values.iter_mut().enumerate() {
                *value = writer.application(numbered[position].0, &totals[position])?;
            }
            body(&totals, &values, &mut |formula| writer.formula(&(self.prepare)(formula)?))
        })?;
        let pattern = values.iter().filter(|value| value.starts_with('(')).join(" ");
        self.text += &match params.is_empty() {
            true => format!("(assert {body})\n"),
            false => format!("(assert (forall ({binders}) (! {body} :pattern ({pattern}))))\n"),
        };
        Ok(())
    }
}

/// The ways to make a tuple of `short` from one of `long`, other than as it is. The weight stays.
fn projections(long: &Total, short: &Total) -> Vec<Vec<usize>> {
    match long.length().zip(short.length()) {
        Some((from @ ..=LONGEST_PROJECTED, to)) => {
            let all = (1..from).permutations(to - 1).map(|rest| [vec![0], rest].concat());
            all.filter(|positions| !positions.iter().copied().eq(0..from)).collect()
        }
        _ => Vec::new(),
    }
}

fn projected(elements: &[Element], positions: &[usize]) -> Vec<Element> {
    let tuple = |element: &Element| positions.iter().map(|at| element.tuple[*at].clone()).collect();
    elements.iter().map(|element| Element { tuple: tuple(element), ..element.clone() }).collect()
}

/// Tuples that agree at these positions are the same.
fn keeps_apart(elements: &[Element], positions: &[usize]) -> Formula {
    if elements.iter().all(|element| element.tuple.len() == positions.len()) {
        return Formula::Truth(true);
    }
    !pairs(elements, elements, |x, y| {
        let agree =
            positions.iter().map(|at| Formula::equal(x.tuple[*at].clone(), y.tuple[*at].clone()));
        Formula::and(agree).and_also(!same(&x.tuple, &y.tuple))
    })
}

/// A tuple of the first elements and one of the second are so related.
fn pairs(
    first: &[Element],
    second: &[Element],
    relation: impl Fn(&Element, &Element) -> Formula,
) -> Formula {
    Formula::or(first.iter().cartesian_product(second).map(|(x, y)| {
        let (x, y) = (fresh(x), fresh(y));
        let related = relation(&x, &y);
        Formula::exists(
            [x.vars, y.vars].concat(),
            Formula::and([x.condition, y.condition, related]),
        )
    }))
}

/// Each tuple of `inner` is one of `outer`.
fn is_within(inner: &[Element], outer: &[Element]) -> Formula {
    Formula::and(inner.iter().map(fresh).map(|element| {
        let found = outer.iter().map(fresh).map(|Element { vars, tuple, condition }| {
            Formula::exists(vars, condition.and_also(same(&tuple, &element.tuple)))
        });
        let found = Formula::or(found);
        Formula::forall(element.vars, element.condition.implies(found))
    }))
}
