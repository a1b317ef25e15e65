//! Rewrites that no pattern can state, because they concern a list of any length.

use egg::{Applier, Id, PatternAst, Rewrite, SearchMatches, Searcher, Subst, Symbol};

use super::graph::{Best, Formulas, Graph};
use super::language::{Node, Op};

pub type Rule = Rewrite<Node, Best>;

#[derive(Clone, Copy)]
struct Law {
    concerns: fn(&Op) -> bool,
    rewrite: fn(&mut Graph, &Node) -> Option<Id>,
}

/// A rule that gives `rewrite` the cheapest node of each class among those that it `concerns`.
/// To give it all of them would list every subset of the steps that tidy one conjunction.
pub fn law(
    name: &str,
    concerns: fn(&Op) -> bool,
    rewrite: fn(&mut Graph, &Node) -> Option<Id>,
) -> Rule {
    let law = Law { concerns, rewrite };
    Rewrite::new(name, law, law).expect("a law has no pattern variable that could be unbound")
}

/// The cheapest node of a class whose operator is one of those wanted.
pub fn cheapest(graph: &Graph, id: Id, wanted: impl Fn(&Op) -> bool) -> Option<&Node> {
    let members = std::iter::once(graph.best(id)).chain(&graph[id].nodes);
    members.filter(|node| wanted(&node.op)).min_by_key(|node| graph.cost(node))
}

impl Searcher<Node, Best> for Law {
    fn search(&self, graph: &Graph) -> Vec<SearchMatches<'_, Node>> {
        let classes = graph.classes().filter(|class| class.iter().any(|n| (self.concerns)(&n.op)));
        classes.map(|class| whole(class.id)).collect()
    }

    fn search_eclass_with_limit(
        &self,
        graph: &Graph,
        id: Id,
        _: usize,
    ) -> Option<SearchMatches<'_, Node>> {
        cheapest(graph, id, self.concerns).map(|_| whole(id))
    }

    fn vars(&self) -> Vec<egg::Var> {
        Vec::new()
    }
}

fn whole<'a>(eclass: Id) -> SearchMatches<'a, Node> {
    SearchMatches { eclass, substs: vec![Subst::default()], ast: None }
}

impl Applier<Node, Best> for Law {
    fn apply_one(
        &self,
        graph: &mut Graph,
        id: Id,
        _: &Subst,
        _: Option<&PatternAst<Node>>,
        _: Symbol,
    ) -> Vec<Id> {
        let node = cheapest(graph, id, self.concerns).cloned();
        let equal = node.and_then(|node| (self.rewrite)(graph, &node));
        Vec::from_iter(equal.filter(|equal| graph.union(id, *equal)))
    }
}
