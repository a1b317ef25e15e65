//! A problem as SMT-LIB commands.

use std::fmt::Write;

use super::encoder::{Assertion, Problem};
use crate::base::{Budget, Result};
use crate::instance::{Lit, Node};

/// A gate with more gates nested below it gets a name.
const DEEPEST: u8 = 6;
/// Text is handed on in pieces of about this size.
const BLOCK: usize = 1 << 14;

struct Writer<'a> {
    problem: &'a Problem,
    atoms: &'a [String],
    /// By gate: whether it is written once, under a name.
    is_named: Vec<bool>,
    /// The gates below this one have been introduced.
    introduced: usize,
    text: String,
}

/// Declarations and assertions. `atoms` has a symbol for each atom; no other starts like `g1`.
pub fn write_problem(
    problem: &Problem,
    atoms: &[String],
    budget: &Budget,
    out: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let is_named = named_gates(problem);
    let mut writer = Writer { problem, atoms, is_named, introduced: 0, text: String::new() };
    let mut hand_on = |text: &mut String, least: usize| {
        if text.len() >= least {
            budget.check()?;
            out(text)?;
            text.clear();
        }
        Ok(())
    };
    for name in atoms {
        writer.text.extend(["(declare-const ", name, " Bool)\n"]);
        hand_on(&mut writer.text, BLOCK)?;
    }
    let mut comments = problem.comments.iter().peekable();
    for (position, assertion) in problem.assertions.iter().enumerate() {
        while let Some((_, comment)) = comments.next_if(|(at, _)| *at == position) {
            writer.text.extend(["\n; ", comment, "\n"]);
        }
        while assertion.lits().iter().any(|lit| lit.node() >= writer.introduced) {
            writer.introduce_next();
            hand_on(&mut writer.text, BLOCK)?;
        }
        writer.assertion(*assertion);
        hand_on(&mut writer.text, BLOCK)?;
    }
    comments.for_each(|(_, comment)| writer.text.extend(["\n; ", comment, "\n"]));
    hand_on(&mut writer.text, 0)
}

/// The encoding's own inputs, and the gates that are shared or deep.
fn named_gates(problem: &Problem) -> Vec<bool> {
    let uses = problem.uses();
    let mut depths = vec![0u8; uses.len()];
    let is_named = |gate: usize| match problem.gates.node(gate) {
        _ if uses[gate] == 0 => false,
        Node::Input(input) => input as usize >= problem.atoms.len(),
        Node::And(operands) => {
            let depth = 1 + operands.iter().map(|lit| depths[lit.node()]).max().unwrap_or(0);
            let is_named = uses[gate] > 1 || depth > DEEPEST;
            depths[gate] = if is_named { 0 } else { depth };
            is_named
        }
        _ => false,
    };
    (0..uses.len()).map(is_named).collect()
}

impl Writer<'_> {
    /// A named gate is a constant with an equation: z3 expands `define-fun` at each use.
    fn introduce_next(&mut self) {
        let gate = self.introduced;
        self.introduced += 1;
        if !self.is_named[gate] {
            return;
        }
        _ = writeln!(self.text, "(declare-const g{gate} Bool)");
        if let Node::And(operands) = self.problem.gates.node(gate) {
            _ = write!(self.text, "(assert (= g{gate} ");
            self.junction(operands, true);
            self.text += "))\n";
        }
    }

    fn assertion(&mut self, assertion: Assertion) {
        self.text += "(assert ";
        match assertion {
            Assertion::Holds(lit) => self.term(lit),
            Assertion::Implies(left, right) => self.application("=>", [left, right]),
            Assertion::Iff(left, right) => self.application("=", [left, right]),
        }
        self.text += ")\n";
    }

    fn application(&mut self, function: &str, args: impl IntoIterator<Item = Lit>) {
        self.text.extend(["(", function]);
        for arg in args {
            self.text.push(' ');
            self.term(arg);
        }
        self.text.push(')');
    }

    fn junction(&mut self, operands: &[Lit], is_positive: bool) {
        let function = if is_positive { "and" } else { "or" };
        self.application(function, operands.iter().map(|lit| lit.is(is_positive)));
    }

    fn term(&mut self, lit: Lit) {
        let gate = lit.node();
        match self.problem.gates.node(gate) {
            Node::True => self.text += if lit.is_positive() { "true" } else { "false" },
            Node::And(operands) if !self.is_named[gate] => {
                self.junction(operands, lit.is_positive())
            }
            _ if !lit.is_positive() => self.application("not", [!lit]),
            Node::Input(input) if !self.is_named[gate] => self.text += &self.atoms[input as usize],
            _ => _ = write!(self.text, "g{gate}"),
        }
    }
}
