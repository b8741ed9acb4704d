//! Rewriting Python.
//!
//! The frontend reads each module's `Contents`. `habits` gathers what the whole project does with each name, and `effects`
//! what an import would run. On those, `modules` says what a name means, `loading` which imports are safe to add, and
//! `values` what can be evaluated early. `originals`, with `aliases`, says what else a name may stand for.
//!
//! `context`, `frames`, `recursion` (with `callees`), `closures` and `lifetimes` each refuse one kind of code that a helper
//! would change. `reuse` calls a copy that is the helper already. Otherwise `home` chooses among `classes` and modules, or
//! takes the user's `destination`, `write` writes the helper, and `call` its calls. Its `signature` takes types from
//! `annotation`. `drawbacks`, with `narrowing`, says what a maintainer would dislike, and `validity` checks each changed file.

mod aliases;
mod annotation;
mod call;
mod callees;
mod classes;
mod closures;
mod context;
mod destination;
mod drawbacks;
mod effects;
mod frames;
mod habits;
mod home;
mod imports;
mod lexemes;
mod lifetimes;
mod loading;
mod modules;
mod narrowing;
mod originals;
mod recursion;
mod reuse;
mod signature;
mod standard;
mod validity;
mod values;
mod write;

use self::habits::Habit;
use self::modules::Modules;
use crate::frontend::{Language, Parsed};
use crate::ir::{ExprId, SymbolId};
use crate::refactor::interface::{
    Blocker, CanEdit, CanMerge, CanPropagate, Claims, Design, Edit, Fragment, Lexeme, Lexer, Reusable, Role,
    Timing, Workspace, Written,
};

/// Reads all the modules of a project.
pub fn read<'a>(workspace: &'a Workspace<'a>, language: Language) -> Modules<'a> {
    let mut modules = Modules::new(workspace, language);
    for (id, name) in frames::readers(&modules) {
        modules.add(Habit::ReadsFrames(name));
        modules.add(Habit::ReadsFramesIn(id, name));
    }
    modules
}

impl CanEdit for Modules<'_> {
    fn lexer(&self) -> Lexer {
        lexemes::lexemes
    }

    fn tidy(&self, path: &str, new: String) -> String {
        imports::without_unused(self, path, new)
    }

    fn new_fault(&self, new: &Parsed) -> Option<String> {
        validity::new_fault(self, new)
    }
}

impl Modules<'_> {
    /// `None` for all but a free name.
    fn meaning(&self, copy: &Fragment, lexeme: usize) -> Option<modules::Origin> {
        let Lexeme { role, text, span, .. } = &copy.lexemes[lexeme];
        (*role == Role::Free).then(|| self.meaning_at(self.of(copy), text, span.start))
    }
}

impl CanMerge for Modules<'_> {
    fn check_context(&self, copy: &Fragment) -> Result<(), Blocker> {
        context::check(self, copy)?;
        frames::check(self, copy)?;
        recursion::check(self, copy)
    }

    fn copy_with_other_meaning(&self, copies: &[Fragment], lexemes: &[usize]) -> Option<usize> {
        let meaning = |copy: usize| self.meaning(&copies[copy], lexemes[copy]);
        let meant = meaning(0);
        (1..copies.len()).find(|&copy| meaning(copy) != meant)
    }

    fn check_hole(&self, copies: &[Fragment], nodes: &[ExprId]) -> Result<(), Blocker> {
        copies.iter().zip(nodes).try_for_each(|(copy, &node)| context::check_hole(self, copy, node))
    }

    fn timing(&self, copy: &Fragment, node: ExprId) -> Timing {
        values::timing(self, copy, node)
    }

    fn has_visible_lifetime(&self, copy: &Fragment, symbol: SymbolId) -> bool {
        lifetimes::is_visible(self, copy, symbol)
    }

    fn parameter_for(&self, copy: &Fragment, argument: ExprId) -> Option<String> {
        signature::parameter_for(self, copy, argument)
    }

    fn is_plain_name(&self, name: &str) -> bool {
        lexemes::is_identifier(name) && !standard::is_builtin(name)
    }

    fn shows_name(&self, copy: &Fragment, lexeme: usize) -> bool {
        copy.lexemes.get(lexeme + 1).is_some_and(context::shows_source)
    }

    fn write(&self, design: &Design, taken: &Claims) -> Result<Written, Blocker> {
        closures::check(self, design)?;
        lifetimes::check(self, design)?;
        match Reusable::all(design).find_map(|reusable| reuse::write(self, &reusable, taken)) {
            Some(written) => Ok(written),
            None => Ok(write::helper(self, design, home::choose(self, design, taken)?)),
        }
    }

    fn file_around(&self, parameters: &[&str], body: &str) -> String {
        format!("async def helper({}):\n{body}\n", parameters.join(", "))
    }
}

impl CanPropagate for Modules<'_> {
    fn can_hold(&self, _: &Fragment, word: &Lexeme, to: &Fragment) -> bool {
        word.text != "await" || to.mentions("async")
    }

    fn share(&self, from: &Fragment, lexeme: usize, to: &Fragment) -> Option<Vec<Edit>> {
        let (name, mut added) = (&from.lexemes[lexeme], imports::Added::new(self, &Claims::default()));
        let is_known =
            self.meaning(from, lexeme) == Some(self.meaning_at(self.of(to), &name.text, to.span.start));
        // A twin in a tree of its own has classes and functions of its own, but a value must be the same.
        let is_shared = is_known
            || match self.of(to).contents.binds(&name.text) {
                true => {
                    let [theirs, own] = [from, to].map(|copy| self.of(copy).contents.assignments(&name.text));
                    theirs.is_empty() || own.is_empty() || theirs == own
                }
                false => added.share(self.of(from), &name.text, self.of(to)),
            };
        // The edit is there to be reviewed, so it may bring another package's import along.
        let is_foreign = matches!(self.origin(self.of(from), &name.text), Some(modules::Origin::Foreign(_)));
        (is_shared || (is_foreign && !added.edits.is_empty())).then_some(added.edits)
    }
}
