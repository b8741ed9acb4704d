//! What a language must say and do for its code to be rewritten.

use super::blocker::Blocker;
use super::design::Design;
use super::edit::Edit;
use super::fragment::Fragment;
use super::lexeme::{Lexeme, Lexer};
use super::written::{Claims, Written};
use crate::frontend::Parsed;
use crate::ir::{ExprId, SymbolId};

/// How freely an expression can be moved from inside a copy to the start of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    /// It has the same value at any time, and cannot fail.
    Steady,
    /// It has the same value at any time, but might fail.
    Unchanging,
    /// It only reads, but other code may change what it reads.
    Read,
    /// It may do anything.
    Effect,
}

/// One language's view of one project.
pub trait Refactoring: CanMerge + CanPropagate {}

impl<T: CanMerge + CanPropagate> Refactoring for T {}

/// What any change needs.
pub trait CanEdit: Sync {
    fn lexer(&self) -> Lexer;

    /// A file's new text, without the imports that only its old text used.
    fn tidy(&self, path: &str, new: String) -> String;

    /// What the language would refuse in a changed file that parses, in the form "would have ...". No sound change has it.
    fn new_fault(&self, _new: &Parsed) -> Option<String> {
        None
    }
}

/// What `propagate` needs.
pub trait CanPropagate: CanEdit {
    /// Whether a keyword or a member's name of one function works in another.
    fn can_hold(&self, from: &Fragment, word: &Lexeme, to: &Fragment) -> bool;

    /// Lets one copy use a free name of another, with an import if it needs one. `None` if it cannot.
    fn share(&self, from: &Fragment, lexeme: usize, to: &Fragment) -> Option<Vec<Edit>>;

    /// What the last of some lexemes only imply, and must spell out if `next` is the word that follows them.
    fn spelt_out(&self, _lexemes: &[Lexeme], _next: &str) -> String {
        String::new()
    }
}

/// What `merge` needs.
pub trait CanMerge: CanEdit {
    /// Fails if the code depends on the function that it is in.
    fn check_context(&self, copy: &Fragment) -> Result<(), Blocker>;

    /// Takes one lexeme of each copy. Gives a copy where a free name refers to something else than in the first, or where a
    /// variable differs in more than its value.
    fn copy_with_other_meaning(&self, copies: &[Fragment], lexemes: &[usize]) -> Option<usize>;

    /// Fails if no parameter can stand for these expressions, one in each copy.
    fn check_hole(&self, copies: &[Fragment], nodes: &[ExprId]) -> Result<(), Blocker>;

    /// With the copy's variables taken to keep their values.
    fn timing(&self, copy: &Fragment, node: ExprId) -> Timing;

    /// Whether it can be seen when the value of this variable is released.
    fn has_visible_lifetime(&self, copy: &Fragment, symbol: SymbolId) -> bool;

    /// Whether a node leaves the function with an error that a helper can hand on.
    fn is_failure(&self, _copy: &Fragment, _node: ExprId) -> bool {
        false
    }

    /// What the function that gets an argument calls it.
    fn parameter_for(&self, copy: &Fragment, argument: ExprId) -> Option<String>;

    /// Whether a parameter can have this name.
    fn is_plain_name(&self, name: &str) -> bool;

    /// Whether a use of a variable also stands for its name, so that another name would change what the code does.
    fn shows_name(&self, copy: &Fragment, lexeme: usize) -> bool;

    /// Finds the helper a home, and writes it and its calls.
    fn write(&self, design: &Design, taken: &Claims) -> Result<Written, Blocker>;

    /// A file with one function, which has these parameters and this indented body. It need only parse.
    fn file_around(&self, parameters: &[&str], body: &str) -> String;
}
