//! Random formulas as text, for tests. They have every construct, shadowing and free variables.

use fastrand::Rng;

pub struct Generator {
    rng: Rng,
    /// Whether to leave out what solvers rarely decide: aggregates, and arithmetic that is not linear.
    is_plain: bool,
}

/// How many random cases a test tries: `short`, or `NCHECK_SEEDS` for a long run.
pub fn cases(short: u64) -> std::ops::Range<u64> {
    0..crate::testing::count(short)
}

impl Generator {
    pub fn any(seed: u64) -> String {
        Generator { rng: Rng::with_seed(seed), is_plain: false }.formula(4)
    }

    pub fn plain(seed: u64) -> String {
        Generator { rng: Rng::with_seed(seed), is_plain: true }.formula(3)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn formula(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        let variable = self.pick(&["X", "Y", "I$", "J$"]);
        match self.rng.u32(if depth == 0 { 0..5 } else { 3..14 }) {
            0 => self.pick(&["p", "q", "-p", "#true", "#false"]).to_owned(),
            1 | 2 => format!("{}({})", self.pick(&["p", "q"]), self.term(1)),
            3 | 4 => format!("{} {} {}", self.term(1), self.comparison(), self.term(1)),
            5 | 6 => format!("not ({})", self.formula(below)),
            7..=9 => {
                let connective = self.pick(&["and", "and", "or", "or", "->", "<->"]);
                let left = self.formula(below);
                let right = if self.rng.u32(..5) == 0 { left.clone() } else { self.formula(below) };
                format!("({left}) {connective} {}({right})", self.pick(&["", "", "not "]))
            }
            10 => {
                format!("{} {variable} ({})", self.pick(&["forall", "exists"]), self.formula(below))
            }
            11 if !self.is_plain => self.aggregate(below),
            _ => {
                let quantifier = self.pick(&["forall", "exists", "exists"]);
                let other = self.pick(&["", "", " Z", " K$"]);
                let (term, connective) = (self.term(1), self.pick(&["and", "and", "->"]));
                format!(
                    "{quantifier} {variable}{other} ({variable} = {term} {connective} ({}))",
                    self.formula(below)
                )
            }
        }
    }

    fn comparison(&mut self) -> &'static str {
        self.pick(&["=", "=", "!=", "<", "<=", ">", ">="])
    }

    fn aggregate(&mut self, depth: u32) -> String {
        let elements: Vec<String> = (0..self.rng.u32(..3))
            .map(|_| {
                format!(
                    "{},{} : {}",
                    self.pick(&["U", "N$", "1"]),
                    self.term(1),
                    self.formula(depth)
                )
            })
            .collect();
        let left = if self.rng.bool() {
            format!("{} {} ", self.term(0), self.comparison())
        } else {
            String::new()
        };
        let function = self.pick(&["#count", "#sum", "#sum+", "#min", "#max"]);
        format!(
            "{left}{function}{{{}}} {} {}",
            elements.join("; "),
            self.comparison(),
            self.term(1)
        )
    }

    fn term(&mut self, depth: u32) -> String {
        match self.rng.u32(if depth == 0 { 0..7 } else { 0..10 }) {
            0..=2 => self.pick(&["X", "Y", "Z"]).to_owned(),
            3 if self.is_plain => self.pick(&["a", "b", "#inf", "\"s\""]).to_owned(),
            3 => self
                .pick(&["a", "-a", "#sup", "()", "(1,)", "n$i", "S$s", "and", r#""\"\\\n\u{1b}é""#])
                .to_owned(),
            4..=6 => self.integer(depth + u32::from(!self.is_plain)),
            7 => format!("f({})", self.term(depth - 1)),
            8 => format!("({},{})", self.term(depth - 1), self.term(depth - 1)),
            _ => format!("-({})", self.term(depth - 1)),
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        let below = depth.saturating_sub(1);
        match self.rng.u32(if depth == 0 { 0..2 } else { 0..5 }) {
            0 | 1 => self.pick(&["I$", "J$", "K$", "0", "1", "-2"]).to_owned(),
            2 if self.is_plain => format!("{}*{}", self.integer(below), self.rng.u32(..3)),
            _ if self.is_plain => {
                format!("{}{}{}", self.integer(0), self.pick(&["+", "-"]), self.integer(0))
            }
            2 => format!("{}(|{}|)", self.pick(&["", "-", "~"]), self.integer(below)),
            _ => {
                let operator = self.pick(&["+", "-", "*", "/", "\\", "**", "&", "?", "^"]);
                format!("({}){operator}({})", self.integer(below), self.integer(below))
            }
        }
    }
}
