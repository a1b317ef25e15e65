//! Plans against plain nested loops, on random queries.

use std::collections::BTreeSet;

use fastrand::Rng;
use itertools::Itertools;

use super::plan::{Branch, Step};
use super::*;
use crate::base::{Budget, ErrorKind, Result, Span};
use crate::value::{BinaryOp, Comparison, Name, UnaryOp, Value};
use BinaryOp::{Add, Divide, Multiply, Power, Remainder, Subtract};
use Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};

const SLOTS: usize = 3;

fn function(name: &str, args: &[Value]) -> Value {
    Value::function(Name::new(name), args, false).unwrap()
}

fn universe() -> Vec<Value> {
    let symbols = [function("a", &[]), function("f", &[Value::ZERO])];
    let opposites = symbols.map(|symbol| UnaryOp::Minus.apply(symbol).unwrap().unwrap());
    (-4..=4).map(Value::integer).chain(symbols).chain(opposites).collect()
}

fn binary(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr::binary(op, left, right, Span::NOWHERE)
}

fn query(sorts: &[SlotSort], conjuncts: Vec<Conjunct>) -> Query {
    let slots = sorts.iter().map(|&sort| SlotInfo { sort, name: None, span: Span::NOWHERE });
    Query {
        slots: slots.collect(),
        conjuncts,
        wanted: (0..sorts.len()).collect(),
        ..Query::default()
    }
}

struct Callback<F>(F);

impl<F: FnMut(&[Value], &[Row]) -> Result<Flow>> Host for Callback<F> {
    fn solution(&mut self, slots: &[Value], rows: &[Row]) -> Result<Flow> {
        self.0(slots, rows)
    }
}

impl Plan {
    /// [`Plan::run`] for a query without hooks.
    fn for_each(
        &self,
        database: &Database,
        given: &[Value],
        solution: impl FnMut(&[Value], &[Row]) -> Result<Flow>,
    ) -> Result<bool> {
        self.run(database, given, &mut Callback(solution))
    }
}

fn solutions(query: &Query, database: &Database) -> Result<Vec<Vec<Value>>> {
    let mut found = Vec::new();
    query.plan(database)?.for_each(database, &[], |slots, _| {
        found.push(slots[..query.slots.len()].to_vec());
        Ok(Flow::Continue)
    })?;
    Ok(found)
}

fn term(random: &mut Rng, depth: usize) -> Expr {
    let mut inner = || term(random, depth.saturating_sub(1));
    let (left, right) =
        if depth == 0 { (Expr::Slot(0), Expr::Slot(0)) } else { (inner(), inner()) };
    match random.usize(..if depth == 0 { 8 } else { 16 }) {
        0..6 => Expr::Slot(random.usize(..SLOTS)),
        6 => Expr::integer(random.i64(-3..=3)),
        7 => Expr::Value(random.choice(universe()).unwrap()),
        8 => Expr::Function(Name::new("f"), vec![left]),
        9 => {
            let op = random.choice([UnaryOp::Minus, UnaryOp::Absolute]).unwrap();
            Expr::unary(op, left, Span::NOWHERE)
        }
        10 => binary(Multiply, left, Expr::integer(random.i64(-3..=3))),
        11 => {
            binary(random.choice([Divide, Power]).unwrap(), left, Expr::integer(random.i64(-2..=2)))
        }
        _ => binary(random.choice([Add, Add, Subtract, Multiply, Remainder]).unwrap(), left, right),
    }
}

fn conjunct(random: &mut Rng) -> Conjunct {
    let (kind, slot, relation) = (random.usize(..14), random.usize(..SLOTS), random.usize(..3));
    let op =
        random.choice([Equal, Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual]).unwrap();
    let rows = random.choice([Rows::All, Rows::All, Rows::Known, Rows::Old, Rows::New]).unwrap();
    let (low, high) = (Expr::integer(random.i64(-3..=0)), Expr::integer(random.i64(0..=3)));
    let mut term = |most: usize| {
        let depth = random.usize(..=most);
        term(random, depth)
    };
    let span = Span::NOWHERE;
    match kind {
        0..5 => Conjunct::Scan { relation, args: (0..=relation).map(|_| term(1)).collect(), rows },
        5..9 => Conjunct::Compare(term(2), op, term(2)),
        9 | 10 => Conjunct::Range { value: term(1), low, high, span },
        11 => Conjunct::Range { value: term(0), low: term(1), high: term(1), span },
        12 => Conjunct::Filter { hook: slot, needs: vec![slot] },
        _ => Conjunct::Generator { hook: slot, needs: vec![slot], args: vec![term(1)] },
    }
}

fn database(random: &mut Rng) -> Database {
    let mut database = Database::new(&Budget::default(), random.bool().then_some(-4..=4));
    for arity in 1..=3 {
        let relation = database.add_relation(arity);
        for batch in 0..3 {
            for _ in 0..random.usize(..4 * arity * arity) {
                let row = (0..arity).map(|_| random.choice(universe()).unwrap()).collect_vec();
                database.insert(relation, &row);
            }
            _ = batch < 2 && database.advance(relation);
        }
    }
    database
}

fn value(term: &Expr, slots: &[Value]) -> Option<Value> {
    match term {
        Expr::Value(value) => Some(*value),
        Expr::Slot(slot) => Some(slots[*slot]),
        Expr::Function(name, args) => Some(function(name.as_str(), &values(args, slots)?)),
        Expr::Unary(op, operand, _) => op.apply(value(operand, slots)?).unwrap(),
        Expr::Binary(op, a, b, _) => op.apply(value(a, slots)?, value(b, slots)?).unwrap(),
    }
}

fn values(terms: &[Expr], slots: &[Value]) -> Option<Vec<Value>> {
    terms.iter().map(|term| value(term, slots)).collect()
}

/// The hook of a filter or a generator is the slot that it reads.
fn passes(hook: usize, slots: &[Value]) -> bool {
    slots[hook] != Value::integer(1)
}

fn generated(hook: usize, slots: &[Value]) -> Vec<Value> {
    [slots[hook], Value::integer(2)].into_iter().dedup().collect()
}

fn holds(conjunct: &Conjunct, database: &Database, slots: &[Value]) -> Option<bool> {
    let number = |term| value(term, slots)?.as_integer();
    Some(match conjunct {
        Conjunct::Scan { relation, args, rows } => {
            let args = values(args, slots)?;
            database
                .window(*relation, *rows)
                .any(|row| database.relation(*relation).row(row) == args)
        }
        Conjunct::Compare(left, op, right) => op.holds(value(left, slots)?, value(right, slots)?),
        Conjunct::Range { value, low, high, .. } => {
            (number(low)?..=number(high)?).contains(&number(value)?)
        }
        Conjunct::Filter { hook, .. } => passes(*hook, slots),
        Conjunct::Generator { hook, args, .. } => {
            generated(*hook, slots).contains(&value(&args[0], slots)?)
        }
    })
}

fn is_solution(query: &Query, database: &Database, slots: &[Value]) -> bool {
    let mut sorts = query.slots.iter().zip(slots);
    sorts.all(|(info, value)| info.sort == SlotSort::General || value.as_integer().is_some())
        && query.conjuncts.iter().all(|conjunct| holds(conjunct, database, slots) == Some(true))
}

/// Settles each head at its first solution, if there is a head.
struct Collector<'a> {
    query: &'a Query,
    database: &'a Database,
    found: Vec<Vec<Value>>,
}

impl Collector<'_> {
    fn key(&self, slots: &[Value]) -> Vec<Value> {
        match &self.query.head[..] {
            [] => slots[..SLOTS].to_vec(),
            head => head.iter().map(|&slot| slots[slot]).collect(),
        }
    }
}

impl Host for Collector<'_> {
    fn solution(&mut self, slots: &[Value], rows: &[Row]) -> Result<Flow> {
        assert!(is_solution(self.query, self.database, slots), "{slots:?} of {:?}", self.query);
        for (conjunct, row) in self.query.conjuncts.iter().zip(rows) {
            if let Conjunct::Scan { relation, args, .. } = conjunct {
                assert_eq!(
                    self.database.relation(*relation).row(*row),
                    values(args, slots).unwrap()
                );
            }
        }
        self.found.push(self.key(slots));
        Ok(if self.query.head.is_empty() { Flow::Continue } else { Flow::Settled })
    }

    fn filter(&mut self, hook: usize, slots: &[Value]) -> Result<bool> {
        Ok(passes(hook, slots))
    }

    fn generate(&mut self, hook: usize, slots: &[Value], tuples: &mut Vec<Value>) -> Result<()> {
        tuples.extend(generated(hook, slots));
        Ok(())
    }

    fn is_settled(&mut self, slots: &[Value]) -> bool {
        !self.query.head.is_empty() && self.found.contains(&self.key(slots))
    }
}

/// Whether the query of this seed has a plan and a solution.
fn compare_with_nested_loops(seed: u64) -> bool {
    let random = &mut Rng::with_seed(seed);
    let sorts = [(); SLOTS]
        .map(|()| if random.u8(..4) == 0 { SlotSort::Integer } else { SlotSort::General });
    let mut query = query(&sorts, (0..random.usize(2..=5)).map(|_| conjunct(random)).collect());
    query.head = (0..SLOTS).filter(|_| random.u8(..5) == 0).collect();
    let given = Vec::from_iter((random.u8(..3) == 0).then(|| Value::integer(random.i64(-2..=2))));
    query.given = (0..given.len()).collect();
    let database = &database(random);
    let Ok(plan) = query.plan(database) else { return false };
    let mut collector = Collector { query: &query, database, found: Vec::new() };
    if let Err(error) = plan.run(database, &given, &mut collector) {
        assert!(plan.presumes_integers(), "seed {seed}: {error}");
        return false;
    }
    let found: BTreeSet<&Vec<Value>> = collector.found.iter().collect();
    assert!(!query.head.is_empty() || found.len() == collector.found.len(), "seed {seed}: repeats");
    let range = |slot| given.get(slot).map_or_else(universe, |&value| vec![value]);
    for slots in (0..SLOTS).map(range).multi_cartesian_product() {
        let is_missed =
            is_solution(&query, database, &slots) && !found.contains(&collector.key(&slots));
        assert!(!is_missed, "seed {seed}: {slots:?} of {query:?}");
    }
    !found.is_empty()
}

#[test]
fn plans_give_the_solutions_of_nested_loops() {
    let count = crate::testing::count(3_000);
    let solved = (0..count).filter(|&seed| compare_with_nested_loops(seed)).count() as u64;
    assert!(solved > count / 20, "only {solved} queries have solutions");
}

#[test]
fn an_equation_of_products_is_a_hash_join() {
    let mut database = Database::new(&Budget::default(), None);
    let relation = database.add_relation(2);
    for (j, k) in (1..=12).cartesian_product(1..=12) {
        database.insert(relation, &[j, k].map(Value::integer));
    }
    let [a, b, c, d] = [0, 1, 2, 3].map(Expr::Slot);
    let scan = |x: &Expr, y: &Expr| Conjunct::Scan {
        relation,
        args: vec![x.clone(), y.clone()],
        rows: Rows::All,
    };
    let scans = [scan(&a, &b), scan(&c, &d)];
    let equation = Conjunct::Compare(binary(Multiply, a, b), Equal, binary(Multiply, c, d));
    let query = query(&[SlotSort::General; 4], scans.into_iter().chain([equation]).collect());
    let is_probe =
        |step: &Step| matches!(step, Step::Branch(Branch::Scan(scan)) if scan.probe.is_some());
    assert!(query.plan(&database).unwrap().steps.iter().any(is_probe));
    let products = (1..=12).cartesian_product(1..=12).map(|(j, k)| j * k).counts();
    let pairs: usize = products.values().map(|count| count * count).sum();
    assert_eq!(solutions(&query, &database).unwrap().len(), pairs);
}

#[test]
fn reading_ahead_changes_no_solution_and_reports_nothing() {
    let mut database = Database::new(&Budget::default(), None);
    let relation = database.add_relation(2);
    let edges = (0..1_000).map(|from| [from / 2, from * from % 701]).collect_vec();
    edges.iter().for_each(|edge| _ = database.insert(relation, &edge.map(Value::integer)));
    let scan = |x, y| Conjunct::Scan { relation, args: vec![x, y], rows: Rows::All };
    let [x, y, z] = [0, 1, 2].map(Expr::Slot);
    // The filter turns away what the division is undefined for.
    let divisor = binary(Subtract, y.clone(), Expr::integer(1));
    let inverse = Expr::binary(Divide, z.clone(), divisor, Span { start: 1, end: 2 });
    let conjuncts = vec![
        scan(x, y.clone()),
        Conjunct::Filter { hook: 1, needs: vec![1] },
        scan(y, z),
        Conjunct::Compare(inverse, Less, Expr::integer(2)),
    ];
    let query = query(&[SlotSort::General; SLOTS], conjuncts);
    let mut collector = Collector { query: &query, database: &database, found: Vec::new() };
    query.plan(&database).unwrap().run(&database, &[], &mut collector).unwrap();
    let paths = edges.iter().cartesian_product(&edges).filter(|(one, other)| one[1] == other[0]);
    let expected = paths.filter(|(_, [y, z])| *y != 1 && z / (y - 1) < 2).count();
    assert_eq!((collector.found.len(), database.undefined_places()), (expected, vec![]));
}

#[test]
fn contradictory_inequalities_have_no_solution() {
    let [x, y] = [0, 1].map(Expr::Slot);
    let cycle =
        vec![Conjunct::Compare(x.clone(), Less, y.clone()), Conjunct::Compare(y, LessEqual, x)];
    let database = Database::new(&Budget::default(), None);
    assert_eq!(solutions(&query(&[SlotSort::Integer; 2], cycle), &database).unwrap().len(), 0);
}

#[test]
fn the_range_bounds_integer_slots_only() {
    let positive =
        |sort| query(&[sort], vec![Conjunct::Compare(Expr::Slot(0), Greater, Expr::integer(0))]);
    let is_integer = |sort, database: &Database| match positive(sort).plan(database) {
        Err(PlanError::Unbounded(unbounded)) => unbounded.is_integer,
        other => panic!("{other:?}"),
    };
    assert!(is_integer(SlotSort::Integer, &Database::new(&Budget::default(), None)));
    let database = Database::new(&Budget::default(), Some(-3..=3));
    assert!(!is_integer(SlotSort::General, &database) && !database.used_int_range());
    assert_eq!(solutions(&positive(SlotSort::Integer), &database).unwrap().len(), 3);
    assert!(database.used_int_range());
}

#[test]
fn a_range_past_the_limit_is_refused() {
    let (low, high) = (Expr::integer(1), Expr::integer(i64::MAX));
    let range = Conjunct::Range { value: Expr::Slot(0), low, high, span: Span::NOWHERE };
    let result = solutions(
        &query(&[SlotSort::General], vec![range]),
        &Database::new(&Budget::default(), None),
    );
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_scan_does_not_see_the_rows_that_come_meanwhile() {
    let mut database = Database::new(&Budget::default(), None);
    let relation = database.add_relation(2);
    database.insert(relation, &[Value::ZERO; 2]);
    let scan =
        Conjunct::Scan { relation, args: vec![Expr::integer(0), Expr::Slot(0)], rows: Rows::All };
    let plan = query(&[SlotSort::General], vec![scan]).plan(&database).unwrap();
    for rows in [2, 4, 8] {
        let grow = |_: &[Value], _: &[Row]| {
            let next = Value::integer(database.relation(relation).len() as i64);
            database.insert(relation, &[Value::ZERO, next]);
            plan.for_each(&database, &[], |_, _| Ok(Flow::Stop)).map(|_| Flow::Continue)
        };
        plan.for_each(&database, &[], grow).unwrap();
        assert_eq!(database.relation(relation).len(), rows);
    }
}
