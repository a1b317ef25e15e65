//! The order of grounding: a statement follows those whose heads may match its atoms.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::statement::{Conjunction, Occurrence, Pattern, Statement};
use crate::analysis::components;
use crate::join::{Expr, RelationId};
use crate::value::{Name, Value, View};

/// Past this many heads of one predicate, an atom is taken to match them all.
const MOST_COMPARED: usize = 200;

/// What is known of a term before its variables have values.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Any,
    Value(Value),
    Function(Name, Vec<Shape>),
}

type Shapes = IndexSet<(RelationId, Vec<Shape>), FxBuildHasher>;

impl Shape {
    fn of(term: &Expr) -> Shape {
        match term {
            Expr::Value(value) => Shape::Value(*value),
            Expr::Function(name, args) => Shape::Function(*name, Shape::all(args)),
            _ => Shape::Any,
        }
    }

    fn all(terms: &[Expr]) -> Vec<Shape> {
        terms.iter().map(Shape::of).collect()
    }

    fn overlaps(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Any, _) | (_, Shape::Any) => true,
            (Shape::Value(one), Shape::Value(other)) => one == other,
            (Shape::Function(f, one), Shape::Function(g, other)) => f == g && overlap(one, other),
            (Shape::Function(f, shapes), Shape::Value(value))
            | (Shape::Value(value), Shape::Function(f, shapes)) => match value.view() {
                View::Function { name, args, negated: false } if name == *f => {
                    overlap(shapes, &args.iter().copied().map(Shape::Value).collect_vec())
                }
                _ => false,
            },
        }
    }
}

fn overlap(one: &[Shape], other: &[Shape]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(one, other)| one.overlaps(other))
}

fn is_ground(shapes: &[Shape]) -> bool {
    shapes.iter().all(|shape| matches!(shape, Shape::Value(_)))
}

/// Groups the statements that depend on each other, and marks the atoms through which they do.
pub fn stages(statements: Vec<Statement>, relations: usize) -> Vec<Vec<Statement>> {
    // The vertices are the statements, the shapes of their atoms, and two for each relation.
    let first_shape = statements.len() + 2 * relations;
    let mut shapes = Shapes::default();
    let mut vertex = |atom: &Pattern| {
        first_shape + 2 * shapes.insert_full((atom.relation, Shape::all(&atom.args))).0
    };
    let (mut edges, mut uses) = (Vec::new(), Vec::<(&Occurrence, usize, usize)>::new());
    for (number, statement) in statements.iter().enumerate() {
        edges.extend(statement.head.atoms().map(|atom| (vertex(atom) + 1, number)));
        for used in statement.conjunctions().into_iter().flat_map(Conjunction::occurrences) {
            uses.push((used, number, vertex(&used.atom)));
        }
    }
    let heads = edges.iter().map(|&(vertex, _)| (vertex - first_shape) / 2).sorted().dedup();
    let graph = Matches { shapes: &shapes, first_list: statements.len(), first_shape };
    edges.extend(graph.edges(heads, relations));
    edges.extend(uses.iter().map(|&(_, number, vertex)| (number, vertex)));
    let component = components(first_shape + 2 * shapes.len(), edges);
    for (used, number, vertex) in uses {
        used.is_recursive.set(component[number] == component[vertex]);
    }
    let numbered = component.into_iter().zip(statements).sorted_by_key(|(stage, _)| *stage);
    let stages = numbered.chunk_by(|(stage, _)| *stage);
    stages.into_iter().map(|(_, stage)| stage.map(|(_, statement)| statement).collect()).collect()
}

/// Leads from each shape as a body has it (an even offset) to the shapes of heads (odd offsets).
struct Matches<'a> {
    shapes: &'a Shapes,
    first_list: usize,
    first_shape: usize,
}

impl Matches<'_> {
    fn edges(&self, heads: impl Iterator<Item = usize>, relations: usize) -> Vec<(usize, usize)> {
        let (used, derived) = (|n| self.first_shape + 2 * n, |n| self.first_shape + 2 * n + 1);
        // For each relation, its heads with variables and then all its heads.
        let mut lists = vec![Vec::new(); 2 * relations];
        for head in heads {
            let (relation, shape) = &self.shapes[head];
            lists[2 * relation + 1].push(head);
            lists[2 * relation].extend((!is_ground(shape)).then_some(head));
        }
        let mut edges = Vec::new();
        for (list, heads) in lists.iter().enumerate().filter(|(_, l)| l.len() > MOST_COMPARED) {
            edges.extend(heads.iter().map(|&head| (self.first_list + list, derived(head))));
        }
        for (number, (relation, shape)) in self.shapes.iter().enumerate() {
            edges.push((used(number), derived(number)));
            let list = 2 * relation + usize::from(!is_ground(shape));
            if lists[list].len() > MOST_COMPARED {
                edges.push((used(number), self.first_list + list));
            } else {
                let heads = lists[list].iter().filter(|&&h| overlap(shape, &self.shapes[h].1));
                edges.extend(heads.map(|&head| (used(number), derived(head))));
            }
        }
        edges
    }
}
