//! The dependency graph as shapes with coordinates. The template draws them, and so escapes them.

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::analysis::{Dependencies, Edge};

/// A larger picture is unreadable, and slow to lay out.
const MOST_NODES: usize = 80;
const MOST_EDGES: usize = 160;
/// Of the page's monospaced font, in pixels.
const CHARACTER_WIDTH: f64 = 8.0;
const NODE_HEIGHT: f64 = 28.0;

#[derive(Serialize)]
pub struct Graph {
    picture: Option<Picture>,
    /// The predicates of a shortest positive cycle.
    cycle: Option<Vec<String>>,
}

#[derive(Default, Serialize)]
struct Picture {
    /// Whether the graph was too large for anything but its positive cycles.
    cycles_only: bool,
    nodes: Vec<Node>,
    edges: Vec<Curve>,
    /// The least and the greatest x and y.
    frame: Option<[i64; 4]>,
}

#[derive(Serialize)]
struct Node {
    label: String,
    class: String,
    x: i64,
    y: i64,
    width: i64,
    height: i64,
}

#[derive(Serialize)]
struct Curve {
    #[serde(skip)]
    route: Vec<(Point, Point)>,
    path: String,
    class: String,
    /// The layout turns some edges round, so that the arrow stands at the start.
    is_reversed: bool,
}

impl Graph {
    /// `None` for a program without predicates.
    pub fn new(graph: &Dependencies) -> Option<Graph> {
        let names = |cycle: Vec<Edge>| cycle.iter().map(|edge| edge.from.to_string()).collect();
        let cycle = graph.shortest_positive_cycle().map(names);
        (!graph.predicates.is_empty()).then(|| Graph { picture: Picture::new(graph), cycle })
    }
}

impl Picture {
    /// `None` if there is nothing to draw, or too much.
    fn new(graph: &Dependencies) -> Option<Picture> {
        let is_large = |nodes: usize, edges: usize| nodes > MOST_NODES || edges > MOST_EDGES;
        let cycles_only = is_large(graph.predicates.len(), graph.edges.len());
        let cyclic = graph.edges.iter().filter(|edge| graph.is_on_positive_cycle(edge));
        let on_cycle: FxHashSet<_> = cyclic.clone().map(|edge| edge.from).collect();
        let edges: Vec<&Edge> =
            if cycles_only { cyclic.collect() } else { graph.edges.iter().collect() };
        let nodes: Vec<_> =
            graph.predicates.iter().filter(|p| !cycles_only || on_cycle.contains(p)).collect();
        if nodes.is_empty() || is_large(nodes.len(), edges.len()) {
            return None;
        }
        let mut visual = VisualGraph::new(Orientation::TopToBottom);
        let mut handles = FxHashMap::default();
        for predicate in nodes {
            let label = predicate.to_string();
            let size = Point::new((label.len() + 2) as f64 * CHARACTER_WIDTH, NODE_HEIGHT);
            let (shape, look) = (ShapeKind::new_box(&label), StyleAttr::simple());
            let mut element = Element::create(shape, look, Orientation::TopToBottom, size);
            element.properties = on_cycle.contains(predicate).then(|| "cycle".to_owned());
            handles.insert(*predicate, visual.add_node(element));
        }
        let class = |edge: &Edge| match graph.is_on_positive_cycle(edge) {
            true => "cycle",
            false if edge.positive => "positive",
            false => "negative",
        };
        let (loops, others): (Vec<&Edge>, Vec<_>) = edges.iter().partition(|e| e.from == e.to);
        for edge in others {
            let arrow = Arrow { properties: Some(class(edge).to_owned()), ..Arrow::default() };
            visual.add_edge(arrow, handles[&edge.from], handles[&edge.to]);
        }
        let mut picture = Picture { cycles_only, ..Picture::default() };
        visual.do_it(false, false, false, &mut picture);
        for edge in loops {
            let (corner, opposite) = visual.pos(handles[&edge.from]).bbox(false);
            let (x, reach) = if edge.positive { (opposite.x, 34.0) } else { (corner.x, -34.0) };
            picture.draw_loop(Point::new(x, corner.y + NODE_HEIGHT / 2.0), reach, class(edge));
        }
        Some(picture)
    }

    /// An edge from the side of a box to itself, which the layout would draw as a sliver.
    fn draw_loop(&mut self, side: Point, reach: f64, class: &str) {
        let at = |x: f64, y: f64| side.add(Point::new(x, y));
        let pairs = [(at(0.0, -7.0), at(reach, -22.0)), (at(reach, 22.0), at(0.0, 7.0))];
        self.draw_arrow(&pairs, false, (false, true), &StyleAttr::simple(), Some(class.into()), "");
    }

    /// Widens the frame to hold the point, and gives it in whole pixels.
    fn include(&mut self, point: Point) -> (i64, i64) {
        let (x, y) = (point.x.round() as i64, point.y.round() as i64);
        let [left, top, right, bottom] = self.frame.unwrap_or([x, y, x, y]);
        self.frame = Some([left.min(x), top.min(y), right.max(x), bottom.max(y)]);
        (x, y)
    }
}

impl RenderBackend for Picture {
    fn draw_rect(
        &mut self,
        corner: Point,
        size: Point,
        _: &StyleAttr,
        class: Option<String>,
        _: Option<ClipHandle>,
    ) {
        let ((x, y), (right, bottom)) = (self.include(corner), self.include(corner.add(size)));
        let (label, class) = (String::new(), class.unwrap_or_default());
        self.nodes.push(Node { label, class, x, y, width: right - x, height: bottom - y });
    }

    /// The text of a box follows the box.
    fn draw_text(&mut self, _: Point, text: &str, _: &StyleAttr) {
        self.nodes.last_mut().into_iter().for_each(|node| node.label += text);
    }

    /// The first pair is the start and its control point; each other is a control point and an end.
    fn draw_arrow(
        &mut self,
        pairs: &[(Point, Point)],
        _: bool,
        (is_reversed, _): (bool, bool),
        _: &StyleAttr,
        class: Option<String>,
        _: &str,
    ) {
        // The layout puts all edges between two neighbours on one line.
        let twins = self.edges.iter().filter(|edge| edge.route == pairs).count();
        let shift = Point::new([0.0, 10.0, -10.0, 20.0][twins % 4], 0.0);
        let mut path = String::new();
        for (position, (first, second)) in pairs.iter().enumerate() {
            let ((a, b), (c, d)) =
                (self.include(first.add(shift)), self.include(second.add(shift)));
            path += &match position {
                0 => format!("M{a} {b} C{c} {d}"),
                1 => format!(" {a} {b} {c} {d}"),
                _ => format!(" S{a} {b} {c} {d}"),
            };
        }
        let (route, class) = (pairs.to_vec(), class.unwrap_or_default());
        self.edges.push(Curve { route, path, class, is_reversed });
    }

    // Boxes and arrows need none of these.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
