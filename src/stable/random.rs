//! For tests: ground programs from text or from a seed, and their models by brute force.

use fastrand::Rng;

use super::program::{Atom, Body, GroundProgram, Head, Literal};
use crate::base::Span;

pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..crate::testing::count(usual)
}

/// Reads `a :- b, -c. {a}. :- a. a :- 3 <= 2*b, -c.`, with `-` for `not`. The atoms are letters,
/// numbered by the alphabet; `x`, `y` and `z` are auxiliary. A rule's span starts at its position.
pub fn parse(text: &str) -> GroundProgram {
    let mut program = GroundProgram::default();
    for letter in 'a'..='z' {
        _ = if letter < 'x' { program.add_atom() } else { program.add_auxiliary() };
    }
    for (position, rule) in (1..).zip(text.split_terminator('.')) {
        let (head, body) = rule.split_once(":-").unwrap_or((rule, ""));
        let head = match head.trim() {
            "" => Head::None,
            head if head.starts_with('{') => Head::Choice(literal(&head[1..2]).atom()),
            head => Head::Atom(literal(head).atom()),
        };
        let (bound, terms) = body.split_once("<=").map_or((None, body), |(b, t)| (Some(b), t));
        let (weights, literals): (Vec<u64>, Vec<_>) = (terms.split_terminator(','))
            .map(|term| term.split_once('*').unwrap_or(("1", term)))
            .map(|(weight, name)| (weight.trim().parse::<u64>().unwrap(), literal(name)))
            .unzip();
        let body = bound.map_or(Body::All(&literals), |bound| Body::Sum {
            bound: bound.trim().parse().unwrap(),
            literals: &literals,
            weights: &weights,
        });
        program.add_rule(head, body, Span { start: position, end: position });
    }
    program
}

pub fn literal(text: &str) -> Literal {
    let letter = text.trim().bytes().last().unwrap();
    Atom(u32::from(letter - b'a')).is(!text.contains('-'))
}

/// The letters of the true atoms of a parsed program.
pub fn letters(truth: &[bool]) -> String {
    ('a'..='z').zip(truth).filter(|(_, holds)| **holds).map(|(letter, _)| letter).collect()
}

pub fn random_literals(rng: &mut Rng, atoms: u32, count: usize, positive: f32) -> Vec<Literal> {
    (0..count).map(|_| Atom(rng.u32(..atoms)).is(rng.f32() < positive)).collect()
}

/// A program with choices, sums and loops. The mixture varies with the seed.
pub fn random_program(rng: &mut Rng, atoms: u32) -> GroundProgram {
    let mut program = GroundProgram::default();
    let free = rng.u32(0..=atoms * 2 / 3);
    for position in 0..atoms {
        let atom = program.add_atom();
        if position < free {
            program.add_rule(Head::Choice(atom), Body::All(&[]), Span::NOWHERE);
        }
    }
    let (positive, sums, constraints) = (0.5 + rng.f32() / 2.0, rng.f32() / 2.0, rng.f32() / 3.0);
    for _ in 0..rng.u32(atoms..=3 * atoms) {
        let first = if rng.u8(..8) == 0 { 0 } else { free };
        let atom = Atom(rng.u32(first..atoms));
        let head = match rng.f32() {
            share if share < constraints => Head::None,
            share if share < 0.8 => Head::Atom(atom),
            _ => Head::Choice(atom),
        };
        let (shortest, positive) = if head == Head::None { (3, 0.5) } else { (1, positive) };
        if rng.f32() < sums {
            let (count, heaviest) = (rng.usize(shortest..=7), rng.u64(1..=4));
            let literals = &random_literals(rng, atoms, count, positive);
            let weights: &Vec<u64> = &(0..count).map(|_| rng.u64(1..=heaviest)).collect();
            let total: u64 = weights.iter().sum();
            let bound = rng.u64(if head == Head::None { total * 2 / 3 } else { 0 }..=total + 1);
            program.add_rule(head, Body::Sum { bound, literals, weights }, Span::NOWHERE);
        } else {
            let count = rng.usize(shortest..=3);
            let literals = random_literals(rng, atoms, count, positive);
            program.add_rule(head, Body::All(&literals), Span::NOWHERE);
        }
    }
    program
}

/// The definition, word for word: the set satisfies the constraints, and is the least model of
/// the reduct.
pub fn is_stable(program: &GroundProgram, truth: &[bool]) -> bool {
    let mut least = vec![false; truth.len()];
    loop {
        let before = least.clone();
        for rule in program.rules() {
            let holds = |l: Literal| l.holds(if l.is_positive() { &before } else { truth });
            let held = rule.body.weighted().filter(|(literal, _)| holds(*literal));
            if held.map(|(_, weight)| u128::from(weight)).sum::<u128>() >= rule.body.bound().into()
            {
                match rule.head {
                    Head::None => return false,
                    Head::Atom(head) => least[head.index()] = true,
                    Head::Choice(head) => least[head.index()] |= truth[head.index()],
                }
            }
        }
        if least == before {
            return least == truth;
        }
    }
}

/// Every set of atoms, in order.
pub fn subsets(atoms: usize) -> impl Iterator<Item = Vec<bool>> {
    (0..1u32 << atoms).map(move |bits| (0..atoms).rev().map(|at| bits >> at & 1 == 1).collect())
}

pub fn naive_models(program: &GroundProgram) -> Vec<Vec<bool>> {
    subsets(program.atom_count()).filter(|truth| is_stable(program, truth)).collect()
}
