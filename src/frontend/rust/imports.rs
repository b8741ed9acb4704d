//! What a `use` brings in.

use super::stream::Stream;
use crate::frontend::paired::Tokens;
use crate::ir::deeper;

/// One name that a `use` brings in, or `*`.
pub struct Use<'a> {
    /// Without the `*`.
    pub path: Vec<&'a str>,
    pub bound: &'a str,
    /// Its own part of the tree.
    pub leaf: Tokens,
}

impl<'a> Stream<'a> {
    /// `tree` is what stands between `use` and `;`.
    pub fn uses(&self, tree: Tokens) -> Vec<Use<'a>> {
        let mut uses = Vec::new();
        self.read_uses(tree, Vec::new(), &mut uses);
        uses
    }

    fn read_uses(&self, tree: Tokens, mut path: Vec<&'a str>, uses: &mut Vec<Use<'a>>) {
        for index in tree.clone() {
            match self.word(index) {
                "{" => {
                    for branch in self.split(self.inside(index), ",") {
                        deeper(|| self.read_uses(branch, path.clone(), uses));
                    }
                    return;
                }
                "as" => return uses.push(Use { path, bound: self.word(index + 1), leaf: tree }),
                "self" if !path.is_empty() => {}
                ":" => {}
                segment => path.push(segment),
            }
        }
        let bound = path.pop_if(|last| *last == "*").or(path.last().copied()).unwrap_or_default();
        uses.push(Use { path, bound, leaf: tree });
    }
}
