//! The least model of a reduct, by forward chaining.

use crate::stable::program::{Atom, GroundProgram, Head, Literal};
use crate::stable::{Components, Lists};

/// Forward chaining over some rules of a program, which can be run for one model after another.
pub struct Derivation<'a> {
    program: &'a GroundProgram,
    rules: Vec<u32>,
    /// If given, a rule waits only for the atoms of its head's component.
    within: Option<Components>,
    /// By atom: the places in `rules` that wait for it, with its weight there.
    waiting: Lists<(u32, u64)>,
    /// By place: the weight that the body still lacks, or 0 if the rule is done with.
    lacking: Vec<u64>,
    derived: Vec<bool>,
    steps: Vec<(Atom, u32)>,
}

impl<'a> Derivation<'a> {
    pub fn new(
        program: &'a GroundProgram,
        rules: Vec<u32>,
        within: Option<Components>,
    ) -> Derivation<'a> {
        let waiting = Lists::group(program.atom_count(), |emit| {
            for (place, rule) in (0..).zip(rules.iter().map(|number| program.rule(*number))) {
                let awaited = rule.body.weighted().filter(|(l, _)| awaits(&within, rule.head, *l));
                awaited.for_each(|(literal, weight)| emit(literal.atom().index(), (place, weight)));
            }
        });
        let (lacking, derived) = (vec![0; rules.len()], vec![false; program.atom_count()]);
        Derivation { program, rules, within, waiting, lacking, derived, steps: Vec::new() }
    }

    /// Derives atoms of `truth` by the rules whose numbers pass `applies`.
    pub fn run(&mut self, truth: &[bool], applies: impl Fn(u32) -> bool) {
        self.steps.drain(..).for_each(|(atom, _)| self.derived[atom.index()] = false);
        self.lacking.fill(0);
        for place in 0..self.rules.len() {
            if !applies(self.rules[place]) {
                continue;
            }
            let rule = self.program.rule(self.rules[place]);
            let is_given = |l: Literal| !awaits(&self.within, rule.head, l) && l.holds(truth);
            let given = rule.body.weighted().filter(|(literal, _)| is_given(*literal));
            self.lacking[place] = given.fold(rule.body.bound(), |b, (_, w)| b.saturating_sub(w));
            self.fire_if_ready(place, truth);
        }
        let mut next = 0;
        while let Some(&(atom, _)) = self.steps.get(next) {
            next += 1;
            for position in 0..self.waiting[atom.index()].len() {
                let (place, weight) = self.waiting[atom.index()][position];
                let lacking = &mut self.lacking[place as usize];
                if *lacking > 0 {
                    *lacking = lacking.saturating_sub(weight);
                    self.fire_if_ready(place as usize, truth);
                }
            }
        }
    }

    fn fire_if_ready(&mut self, place: usize, truth: &[bool]) {
        let number = self.rules[place];
        if self.lacking[place] == 0
            && let Some(head) = self.program.rule(number).head.atom()
            && truth[head.index()]
            && !std::mem::replace(&mut self.derived[head.index()], true)
        {
            self.steps.push((head, number));
        }
    }

    /// By atom: whether the last run derived it.
    pub fn derived(&self) -> &[bool] {
        &self.derived
    }

    /// The derived atoms, each with the number of a rule that gives it from earlier ones.
    pub fn steps(&self) -> &[(Atom, u32)] {
        &self.steps
    }
}

fn awaits(within: &Option<Components>, head: Head, literal: Literal) -> bool {
    let is_inner = |components: &Components| {
        head.atom().is_some_and(|head| components.share_cycle(head, literal.atom()))
    };
    literal.is_positive() && within.as_ref().is_none_or(is_inner)
}
