//! Why an atom holds in a stable model, or does not.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bindings::{Bindings, bind_all, instance_text, rule_text};
use super::case::{Case, violation};
use super::failure::Failure;
use super::stages::Stages;
use super::tree::{Basis, Claim, Instance, Role};
use super::world::World;
use crate::analysis::Dependencies;
use crate::base::{Error, Result, Span};
use crate::syntax::{BodyLiteral, Head, Program, Rule, Sources};
use crate::value::{GroundAtom, Predicate};

pub struct Explainer<'a> {
    program: &'a Program,
    pub(super) sources: &'a Sources,
    pub(super) model: World<'a>,
    /// How many instances of a rule, or atoms of an aggregate, are shown.
    pub(super) width: usize,
    /// The rules that have each predicate in their heads.
    definers: FxHashMap<Predicate, Vec<&'a Rule>>,
    dependencies: Dependencies,
    /// The predicates of each positive component that has a cycle, until it has its stages.
    cycles: FxHashMap<Option<usize>, Vec<Predicate>>,
    /// By positive component.
    stages: FxHashMap<Option<usize>, Stages>,
    explained: FxHashSet<GroundAtom>,
}

/// An instance of a rule, whose parts are to be explained.
pub(super) struct Scope<'a> {
    pub rule: &'a Rule,
    pub bindings: Bindings,
    pub world: &'a World<'a>,
    /// How many levels of rules may still follow.
    pub depth: usize,
}

impl<'a> Explainer<'a> {
    pub fn new(
        program: &'a Program,
        sources: &'a Sources,
        model: World<'a>,
        width: usize,
    ) -> Explainer<'a> {
        let (dependencies, (stages, explained)) = (Dependencies::new(program), Default::default());
        let mut definers: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for rule in &program.rules {
            let heads = rule.head.atoms().map(|atom| atom.predicate).unique();
            heads.for_each(|head| definers.entry(head).or_default().push(rule));
        }
        let mut cycles: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let cyclic = dependencies.edges.iter().filter(|e| dependencies.is_on_positive_cycle(e));
        for member in cyclic.map(|edge| edge.from).unique() {
            cycles.entry(dependencies.positive_component(member)).or_default().push(member);
        }
        Explainer {
            program,
            sources,
            model,
            width,
            definers,
            dependencies,
            cycles,
            stages,
            explained,
        }
    }

    pub fn atom(&mut self, atom: &GroundAtom, depth: usize) -> Result<Claim> {
        self.model.budget.check()?;
        let holds = self.model.contains(atom);
        let basis = if let Some(span) = self.fact(atom) {
            Basis::Fact(span)
        } else {
            let rules = self.definers.get(&atom.predicate).into_iter().flatten();
            let cases = rules.flat_map(|rule| Case::all(rule, |p| p == atom.predicate));
            let cases: Vec<_> = cases.filter_map(|case| case.giving(&atom.args)).collect();
            if let Some(span) = self.abbreviated_fact(&cases)? {
                Basis::Fact(span)
            } else if cases.is_empty() {
                Basis::Rules(Vec::new())
            } else if self.explained.contains(atom) {
                Basis::Repeated
            } else if depth == 0 {
                Basis::Cut
            } else {
                self.explained.insert(atom.clone());
                Basis::Rules(match holds {
                    true => vec![self.derivation(atom, &cases, depth - 1)?],
                    false => self.failures(&cases, depth - 1)?,
                })
            }
        };
        Ok(Claim { subject: atom.to_string(), holds, basis })
    }

    fn fact(&self, atom: &GroundAtom) -> Option<Span> {
        let facts = self.program.facts.get(&atom.predicate)?;
        facts.spans.get(facts.table.rows().position(|row| row == atom.args)?).copied()
    }

    /// The place of a fact such as `p(1..n).` that gives the atom.
    fn abbreviated_fact(&self, cases: &[Case<'_>]) -> Result<Option<Span>> {
        let is_fact = |rule: &Rule| matches!(rule.head, Head::Literal(_)) && rule.body.is_empty();
        for case in cases.iter().filter(|case| is_fact(case.rule)) {
            if !self.model.values(&case.body, Vec::new())?.is_empty() {
                return Ok(Some(case.rule.span));
            }
        }
        Ok(None)
    }

    /// The first instance that gives the atom from earlier ones. A rule that forces the atom comes
    /// before one that leaves a choice.
    fn derivation(
        &mut self,
        atom: &GroundAtom,
        cases: &[Case<'a>],
        depth: usize,
    ) -> Result<Instance> {
        let (forcing, choices): (Vec<_>, Vec<_>) =
            cases.iter().partition(|case| matches!(case.rule.head, Head::Literal(_)));
        // A recursive aggregate that is not monotone may hold of no earlier atoms alone.
        for world in [self.before(atom)?, self.model.clone()] {
            for case in forcing.iter().chain(&choices) {
                let role = if case.is_choice() { Role::Chooses } else { Role::Derives };
                if let Some(instance) = self.holding(role, case, &world, depth)? {
                    return Ok(instance);
                }
            }
        }
        Err(Error::fault(format!("`{atom}` is in a stable model, and no rule gives it")))
    }

    /// The model, with the atom's positive cycle cut back to what is derived before the atom.
    fn before(&mut self, atom: &GroundAtom) -> Result<World<'a>> {
        let component = self.dependencies.positive_component(atom.predicate);
        if let Some(members) = self.cycles.remove(&component) {
            self.stages.insert(component, Stages::new(&members, self.program, &self.model)?);
        }
        let earlier = self.stages.get(&component).map(|stages| stages.before(atom));
        Ok(World { earlier: earlier.unwrap_or_default().into(), ..self.model.clone() })
    }

    /// The least instance of the case whose body holds.
    fn holding(
        &mut self,
        role: Role,
        case: &Case<'_>,
        world: &World<'_>,
        depth: usize,
    ) -> Result<Option<Instance>> {
        let Some(mut bindings) = world.solutions(&case.body, &case.variables)?.into_iter().next()
        else {
            return Ok(None);
        };
        bindings.extend(case.known.clone());
        self.instance(role, &case.body, &Scope { rule: case.rule, bindings, world, depth })
            .map(Some)
    }

    fn failures(&mut self, cases: &[Case<'a>], depth: usize) -> Result<Vec<Instance>> {
        let (mut instances, world) = (Vec::new(), &self.model.clone());
        for case in cases {
            let Some(failure) = Failure::find(&case.body, &case.variables, world)? else {
                let instance = self.holding(Role::PassesOver, case, world, depth)?;
                let is_cut_off = !case.is_choice() && world.int_range.is_some();
                instances
                    .extend(instance.map(|own| if is_cut_off { out_of_range(own) } else { own }));
                continue;
            };
            let (ways, count) = failure.instances(self.width, world)?;
            let omitted = count - ways.len();
            for mut bindings in ways {
                bindings.extend(case.known.clone());
                let scope = Scope { rule: case.rule, bindings, world, depth };
                instances.push(self.instance(Role::Fails, &failure.failed, &scope)?);
            }
            instances.last_mut().into_iter().for_each(|last| last.omitted += omitted);
        }
        Ok(instances)
    }

    /// An instance of the rule at this place that the model violates. Its parts are explained if
    /// `depth` is given.
    pub fn violated(&mut self, span: Span, depth: Option<usize>) -> Result<Instance> {
        let world = &self.model.clone();
        for rule in self.program.rules.iter().filter(|rule| rule.span == span) {
            let (body, variables) = violation(rule);
            if let Some(bindings) = world.solutions(&body, &variables)?.into_iter().next() {
                let scope = Scope { rule, bindings, world, depth: depth.unwrap_or(0) };
                let parts = if depth.is_some() { &body[..] } else { &[] };
                return self.instance(Role::Violated, parts, &scope);
            }
        }
        Err(Error::fault("this rule is in a conflict, and no instance of it is violated").at(span))
    }

    fn instance(
        &mut self,
        role: Role,
        parts: &[BodyLiteral],
        scope: &Scope<'_>,
    ) -> Result<Instance> {
        let (parts, mut because) = (bind_all(parts, &scope.bindings), Vec::new());
        if let (Role::Fails, [_, _, ..]) = (role, &parts[..]) {
            let subject = itertools::join(parts.iter().map(|part| self.spell(part, scope)), ", ");
            because.push(Claim { subject, holds: false, basis: Basis::Evident });
        } else {
            for part in &parts {
                because.extend(self.part(part, role != Role::Fails, scope)?);
            }
            because = because.into_iter().unique_by(|claim| claim.subject.clone()).collect();
        }
        let text = instance_text(scope.rule, &scope.bindings, self.sources);
        let rule = rule_text(scope.rule, self.sources);
        Ok(Instance { role, span: scope.rule.span, rule, text, because, omitted: 0 })
    }
}

/// A body holds and its head does not only where the grounder has left the instance out.
fn out_of_range(instance: Instance) -> Instance {
    let subject = "the limit of --int-range".to_owned();
    let because = vec![Claim { subject, holds: false, basis: Basis::Evident }];
    Instance { role: Role::Fails, because, ..instance }
}
