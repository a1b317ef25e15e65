//! Random axioms with finitely many standard models, and definitions that are not circular.

use fastrand::Rng;

pub struct Axioms {
    rng: Rng,
    /// The variables in scope. Those that end in `$` are integers.
    scope: Vec<String>,
    variables: usize,
    /// How many of `p0`, `p1`, ... may be used.
    defined: usize,
}

impl Axioms {
    pub fn text(seed: u64) -> String {
        let mut this =
            Axioms { rng: Rng::with_seed(seed), scope: Vec::new(), variables: 0, defined: 1 };
        let mut text = "p0(X) -> X = -1 or X = 2 or X = a.\n".to_owned();
        for number in 1..=3 {
            let (variable, bound) = this.enter();
            let arrow = this.pick(&["<->", "<->", "<->", "->"]);
            text += &format!("p{number}({variable}) {arrow} {bound} and {}.\n", this.formula(3));
            this.scope.clear();
            this.defined += 1;
        }
        if this.rng.bool() {
            text += &format!("{} or p0(a).\n", this.formula(2));
        }
        text
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].to_owned()
    }

    /// A new variable, and a formula that bounds it.
    fn enter(&mut self) -> (String, String) {
        self.variables += 1;
        let sort = self.pick(&["", "$"]);
        let v = format!("X{}{sort}", self.variables);
        let (low, high) = (self.integer(), self.integer());
        let bound = match self.rng.u32(..if v.ends_with('$') { 9 } else { 6 }) {
            0 => {
                format!("{low} {} {v} {} {high}", self.pick(&["<", "<="]), self.pick(&["<", "<="]))
            }
            1 => format!("({v} = {low} or {v} = {} or {v} = 0)", self.term()),
            2 => format!("#count{{Y : {}(Y)}} = {v}", self.predicate()),
            3..=5 => format!("{}({v})", self.predicate()),
            6 => format!("{}({v}+{low})", self.predicate()),
            7 => format!("{} <= {high}", self.pick(&[&format!("|{v}-1|"), &format!("{v}*{v}")])),
            _ => format!("{high}+1 >= 2*{v} and -3*{v} < {low}+4"),
        };
        self.scope.push(v.clone());
        (v, bound)
    }

    fn predicate(&mut self) -> String {
        format!("p{}", self.rng.usize(..self.defined))
    }

    fn integer(&mut self) -> String {
        let variable = self.rng.choice(&self.scope).filter(|name| name.ends_with('$')).cloned();
        match variable {
            Some(name) if self.rng.u32(..4) > 0 => {
                format!("({name}{})", self.pick(&["", "", "+1", "*2", "/2"]))
            }
            _ => self.pick(&["-1", "0", "1", "2", "3"]),
        }
    }

    fn term(&mut self) -> String {
        match (self.rng.u32(..8), self.rng.choice(&self.scope).cloned()) {
            (0, _) => "a".to_owned(),
            (5, _) => format!("2/{}", self.integer()),
            (1..=4, Some(variable)) => variable,
            _ => self.integer(),
        }
    }

    fn comparison(&mut self) -> String {
        self.pick(&["=", "!=", "<", "<=", ">", ">="])
    }

    fn formula(&mut self, depth: u32) -> String {
        match self.rng.u32(if depth == 0 { 0..3 } else { 1..11 }) {
            0 | 1 => format!("{}({})", self.predicate(), self.term()),
            2 => format!("{} {} {}", self.term(), self.comparison(), self.term()),
            3 => format!("not ({})", self.formula(depth - 1)),
            4..=7 => {
                let connective = self.pick(&["and", "and", "or", "or", "->", "<->"]);
                format!("({} {connective} {})", self.formula(depth - 1), self.formula(depth - 1))
            }
            _ => {
                let (variable, bound) = self.enter();
                let body = self.formula(depth - 1);
                self.scope.pop();
                match self.rng.u32(..5) {
                    0 | 1 => format!("exists {variable} ({bound} and {body})"),
                    2 | 3 => format!("forall {variable} ({bound} -> {body})"),
                    _ => {
                        format!("#count{{{variable} : {bound} and {body}}} {} 1", self.comparison())
                    }
                }
            }
        }
    }
}
