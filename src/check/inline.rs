//! A ground program as sentences over its own atoms. Ordered, they have its stable models.
//!
//! This serves the comparison only: what the solver lists never comes from ground rules.

use rustc_hash::FxHashMap;

use super::miter::Joint;
use crate::base::{Budget, Error, Result, Ticker};
use crate::instance::{Input, Lit};
use crate::stable::program::{Atom, Body, GroundProgram, Head, Literal};
use crate::stable::{Components, Lists};

/// Auxiliary atoms nest about as deep as rules do. This stops a cycle among them.
const DEEPEST: usize = 20_000;

pub struct Inliner<'a> {
    program: &'a GroundProgram,
    positions: &'a [Option<Input>],
    pub joint: &'a mut Joint,
    by_head: Lists<u32>,
    /// `None` if no ranks are wanted.
    components: Option<Components>,
    /// The formula of an auxiliary atom, as a support of an atom on a cycle with it or not.
    known: FxHashMap<(Atom, Option<Atom>), Lit>,
    depth: usize,
    ticker: Ticker,
}

impl<'a> Inliner<'a> {
    pub fn new(
        program: &'a GroundProgram,
        positions: &'a [Option<Input>],
        joint: &'a mut Joint,
        is_ordered: bool,
        budget: &Budget,
    ) -> Inliner<'a> {
        let (by_head, known) = (program.rules_by_head(), FxHashMap::default());
        let components = is_ordered.then(|| program.positive_components());
        Inliner {
            program,
            positions,
            joint,
            by_head,
            components,
            known,
            depth: 0,
            ticker: budget.ticker(),
        }
    }

    /// What forces the atom, and what supports it.
    pub fn definition(&mut self, atom: Atom) -> Result<(Lit, Lit)> {
        Ok((self.bodies(atom, false, None)?, self.bodies(atom, true, Some(atom))?))
    }

    pub fn constraints(&mut self) -> Result<Vec<Lit>> {
        let rules = self.program.rules().filter(|rule| rule.head == Head::None);
        rules.map(|rule| Ok(!self.body(rule.body, None)?)).collect()
    }

    /// Some rule for the atom has a body that holds; if `head` is given, by atoms before it.
    fn bodies(&mut self, atom: Atom, with_choices: bool, head: Option<Atom>) -> Result<Lit> {
        let mut failures = Vec::new();
        for position in 0..self.by_head[atom.index()].len() {
            let rule = self.program.rule(self.by_head[atom.index()][position]);
            if with_choices || rule.head == Head::Atom(atom) {
                failures.push(!self.body(rule.body, head)?);
            }
        }
        Ok(!self.joint.and(failures))
    }

    fn body(&mut self, body: Body<'_>, head: Option<Atom>) -> Result<Lit> {
        self.ticker.tick()?;
        let lits = body.literals().iter().map(|literal| self.literal(*literal, head));
        let lits: Vec<Lit> = lits.collect::<Result<_>>()?;
        Ok(match body {
            Body::All(_) => self.joint.and(lits),
            Body::Sum { bound, weights, .. } => {
                let weights = weights.iter().map(|weight| i128::from(*weight));
                let sum = self.joint.circuit.sum(lits.into_iter().zip(weights));
                self.joint.at_least(&sum, bound.into())
            }
        })
    }

    fn literal(&mut self, literal: Literal, head: Option<Atom>) -> Result<Lit> {
        let atom = literal.atom();
        let is_recursive = |head: &Atom| {
            literal.is_positive()
                && self.components.as_ref().is_some_and(|c| c.share_cycle(atom, *head))
        };
        let head = head.filter(is_recursive);
        let lit = match (self.positions[atom.index()], head.and_then(|h| self.positions[h.index()]))
        {
            (Some(earlier), Some(later)) => {
                let parts = [self.joint.atoms[earlier as usize], self.joint.before(earlier, later)];
                self.joint.and(parts)
            }
            (Some(position), None) => self.joint.atoms[position as usize],
            (None, _) => self.auxiliary(atom, head)?,
        };
        Ok(lit.is(literal.is_positive()))
    }

    fn auxiliary(&mut self, atom: Atom, head: Option<Atom>) -> Result<Lit> {
        if let Some(lit) = self.known.get(&(atom, head)) {
            return Ok(*lit);
        }
        if self.depth == DEEPEST {
            return Err(Error::limit(format!(
                "the ground program's conditions nest more than {DEEPEST} deep"
            )));
        }
        self.depth += 1;
        let lit = self.bodies(atom, true, head)?;
        self.depth -= 1;
        self.known.insert((atom, head), lit);
        Ok(lit)
    }
}
