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
    /// The arguments in the head of the rule at hand.
    width: usize,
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
    pub fn expect(&mut self, head: &Head) {
        self.width = head.atoms().map(|atom| count_arguments(&atom.args)).max().unwrap_or(0);
    }

    #[inline]
    pub fn add(&mut self, atoms: usize) -> Result<()> {
        self.atoms += atoms;
        self.arguments += atoms * self.width;
        let most_arguments = self.limits.instance.saturating_mul(2);
        if self.atoms > self.limits.atoms {
            Err(self.limits.too_many_atoms())
        } else if self.arguments > most_arguments {
            Err(Error::limit(format!("this rule takes the atoms past {most_arguments} arguments"))
                .help("bound the rule's variables, or raise --max-instance: the limit is twice it"))
        } else {
            Ok(())
        }
    }
}
