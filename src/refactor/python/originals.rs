//! Follows a name through the aliases and the imports of the project's modules.

use super::aliases;
use super::modules::{Module, Modules, Origin};
use crate::ir::{ExprId, Kind};
use crate::refactor::interface::Fragment;

/// The names that one may stand for, through any number of aliases and of the project's modules.
pub fn of_name<'a>(modules: &Modules<'a>, module: &Module<'a>, name: &str) -> Vec<&'a str> {
    let mut found = Vec::new();
    let mut waiting = vec![(module.id, name)];
    while let Some((id, name)) = waiting.pop() {
        let module = &modules.all[id];
        let mut aliases = Vec::from_iter(module.given_to(name).map(|original| (id, original)));
        if let Some(Origin::Global(source, member)) = modules.origin(module, name) {
            aliases.extend(modules.all[source].given_to(&member).map(|original| (source, original)));
        }
        for alias in aliases {
            if !found.contains(&alias) {
                found.push(alias);
                waiting.push(alias);
            }
        }
    }
    found.into_iter().map(|(_, original)| original).collect()
}

/// The same, for what a node calls.
pub fn of_callee<'a>(modules: &Modules<'a>, copy: &Fragment, call: ExprId) -> Vec<&'a str> {
    let file = copy.file;
    let module = modules.of(copy);
    match file.view(call) {
        (Kind::Call, &[callee, ..]) if let Kind::Var(symbol) = file.kind(callee) => {
            of_name(modules, module, copy.name(symbol))
        }
        (Kind::Method(name), &[receiver, ..]) => {
            let path = file.free_path(receiver).unwrap_or_default();
            let parts = Vec::from_iter(path.split('.'));
            let owner = match modules.dotted(module, &parts, file.span(call).start) {
                (Some(Origin::Module(id)), []) => &modules.all[id],
                _ => module,
            };
            of_name(modules, owner, file.names.text(name))
        }
        _ => Vec::new(),
    }
}

impl<'a> Module<'a> {
    fn given_to(&self, name: &str) -> impl Iterator<Item = &'a str> {
        let text = self.contents.text;
        let all = self.aliases.get_or_init(|| aliases::read(text));
        all.iter().filter(move |alias| alias.name.of(text) == name).map(move |alias| alias.original.of(text))
    }
}
