//! Strongly connected components.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The component of each of the vertices `0..count`. No edge leads to a component with a higher
/// number. Kosaraju's algorithm, because petgraph's other one recurses.
pub fn components(count: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, 0);
    (0..count).for_each(|_| _ = graph.add_node(()));
    // petgraph starts from the last vertex. Numbering backwards keeps independent ones in order.
    let vertex = |index: usize| NodeIndex::new(count - 1 - index);
    graph.extend_with_edges(edges.into_iter().map(|(from, to)| (vertex(from), vertex(to))));
    let mut component = vec![0; count];
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| component[count - 1 - member.index()] = number);
    }
    component
}
