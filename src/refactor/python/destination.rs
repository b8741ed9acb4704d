//! Checks the module that the user has chosen for a helper.

use super::modules::{Module, Modules};
use crate::refactor::interface::{Blocker, BlockerKind, Design};

pub fn chosen_module<'m>(
    modules: &'m Modules<'m>,
    design: &Design,
    path: &str,
) -> Result<&'m Module<'m>, Blocker> {
    let refusal = |cause: &str, cure: &str| {
        design.copies[0]
            .blocker(BlockerKind::Place, format!("{path} cannot take the helper, because {cause}; {cure}"))
    };
    let module = modules.at(path).ok_or_else(|| refusal("it is no module", "choose another file"))?;
    let cannot_import = |own: &&Module| own.base != module.base && own.imports_of(module).next().is_none();
    if modules.workspace.is_new(path) && would_change_imports(modules, module) {
        Err(refusal("a new file there would change what an import means", "choose another file"))
    } else if let Some(own) = design.copies.iter().map(|copy| modules.of(copy)).find(cannot_import) {
        Err(refusal(
            &format!("{} has no sure way to import it", own.path),
            "choose a file in the copies' package",
        ))
    } else {
        Ok(module)
    }
}

/// Whether a new module would answer to a name that already stands for something else.
fn would_change_imports(modules: &Modules, module: &Module) -> bool {
    let parent = modules.named(module, module.package());
    module.is_package()
        || modules.all.iter().any(|other| other.imports_of(module).next().is_some())
        || parent.is_some_and(|parent| parent.contents.binds(module.stem()))
}
