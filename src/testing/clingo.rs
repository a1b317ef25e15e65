//! clingo as an oracle: one process that answers for many programs.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

/// Sorted, as are the atoms of each.
pub type Models = Vec<Vec<String>>;

/// A program with more models is not compared.
pub const MOST_MODELS: usize = 300;

/// The alarm ends the process on the programs whose grounding clingo never finishes.
const SERVER: &str = "
import clingo, json, signal, sys
print('ready', flush=True)
for line in sys.stdin:
    signal.alarm(5)
    program, options = json.loads(line)
    try:
        control = clingo.Control([sys.argv[1], '--opt-mode=ignore', *options], logger=lambda *_: None)
        control.add('base', [], program)
        control.ground([('base', [])])
        models = []
        control.solve(on_model=lambda m: models.append(sorted(set(map(str, m.symbols(shown=True))))))
    except RuntimeError:
        models = None
    signal.alarm(0)
    print(json.dumps(models), flush=True)
";

pub struct Clingo {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Clingo {
    pub fn start() -> Clingo {
        let mut command = Command::new("python3");
        command.args(["-c", SERVER, &(MOST_MODELS + 1).to_string()]);
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("python3");
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut clingo = Clingo { process, answers };
        assert_eq!(clingo.answer(), "ready\n", "python3 has no module `clingo`");
        clingo
    }

    fn answer(&mut self) -> String {
        let mut line = String::new();
        self.answers.read_line(&mut line).unwrap();
        line
    }

    /// `None` if clingo refuses the program, or does not finish.
    pub fn models(&mut self, program: &str) -> Option<Models> {
        self.models_with(program, &[])
    }

    pub fn models_with(&mut self, program: &str, options: &[&str]) -> Option<Models> {
        let question = serde_json::to_string(&(program, options)).unwrap() + "\n";
        self.process.stdin.as_ref().unwrap().write_all(question.as_bytes()).unwrap();
        let Ok(models) = serde_json::from_str::<Option<Models>>(&self.answer()) else {
            *self = Clingo::start();
            return None;
        };
        models.map(|mut models| {
            models.sort();
            models
        })
    }
}

impl Drop for Clingo {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        _ = self.process.wait();
    }
}
