//! Counts the atoms that are found, and refuses those that are past a limit.

use super::statement::Head;
use crate::base::{Error, Limits, Result};
use crate::join::Expr;

#[derive(Default)]
pub struct Growth {
    limits: Limits,
    pub atoms: usize,
    /// Of the atoms that rules have added, those inside compound terms included.
    arguments: usize,
    /// The atoms that a recursion has added with a compound term, which costs more than the atom.
    built: usize,
    /// What each atom of the rule at hand adds to those two.
    cost: (usize, usize),
}

fn count_arguments(args: &[Expr]) -> usize {
    let inner =
        |arg: &Expr| if let Expr::Function(_, args) = arg { count_arguments(args) } else { 0 };
    args.len() + args.iter().map(inner).sum::<usize>()
}

impl Growth {
    pub fn new(limits: Limits) -> Growth {
        Growth { limits, ..Growth::default() }
    }

    /// The next atoms are instances of this head.
    pub fn expect(&mut self, head: &Head, is_recursive: bool) {
        let costs = head.atoms().map(|atom| {
            let arguments = count_arguments(&atom.args);
            (arguments, usize::from(is_recursive && arguments > atom.args.len()))
        });
        self.cost = costs.max().unwrap_or_default();
    }

    #[inline]
    pub fn add(&mut self, atoms: usize) -> Result<()> {
        self.atoms += atoms;
        self.arguments += atoms * self.cost.0;
        self.built += atoms * self.cost.1;
        let most_arguments = self.limits.instance.saturating_mul(2);
        let most_built = (self.limits.atoms / 5).max(1_000);
        if self.atoms > self.limits.atoms {
            Err(self.limits.too_many_atoms())
        } else if self.arguments > most_arguments {
            Err(Error::limit(format!("this rule takes the atoms past {most_arguments} arguments"))
                .help("bound the rule's variables, or raise --max-instance: the limit is twice it"))
        } else if self.built > most_built {
            Err(Error::limit(format!("this rule still builds new terms after {most_built} atoms"))
                .help("bound the recursion, or raise --max-atoms: the limit is a fifth of it"))
        } else {
            Ok(())
        }
    }
}
