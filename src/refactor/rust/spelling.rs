//! How a type is written in a module, which may be another than the one that it was read in.

use super::crates::{Crates, ItemId, Module, Origin};
use super::ty::{Head, Ty, prelude_name};
use crate::refactor::interface::{is_among, mentions};

/// What every module has without an import, beside the numbers.
const EVERYWHERE: &str =
    "AsRef Fn FnMut FnOnce Into IntoIterator Iterator Option Result Send Sized Sync bool char str";

impl Crates<'_> {
    /// The type as source in a module, where `Self` is `own`. `None` if it is not known, or cannot be named there.
    pub fn spell(&self, ty: &Ty, module: Module, own: Option<&Ty>) -> Option<String> {
        if own == Some(ty) {
            return Some("Self".to_owned());
        }
        let arguments: Vec<String> =
            ty.arguments.iter().map(|argument| self.spell(argument, module, own)).collect::<Option<_>>()?;
        let list = arguments.join(", ");
        let path = match &ty.head {
            Head::Unknown => return None,
            Head::Parameter(name) => return Some(name.clone()).filter(|name| name != "Self"),
            Head::Reference { mutable, lifetime } => {
                let gap = if lifetime.is_empty() { "" } else { " " };
                return Some(format!("&{lifetime}{gap}{}{list}", if *mutable { "mut " } else { "" }));
            }
            Head::Tuple => return Some(format!("({list}{})", if arguments.len() == 1 { "," } else { "" })),
            Head::Slice => return Some(format!("[{list}]")),
            Head::Array(length) => {
                return self.is_portable(length, ty, module).then(|| format!("[{list}; {length}]"));
            }
            Head::Verbatim(text) => {
                return (self.is_portable(text, ty, module) && !mentions(text, "Self")).then(|| text.clone());
            }
            Head::Foreign(path) if path == "Items" || path == "Callable" => return None,
            Head::Foreign(path) => self.spell_foreign(path, ty, module)?,
            &Head::Item(id) => self.spell_item(id, ty, module)?,
        };
        Some(if arguments.is_empty() { path } else { format!("{path}<{list}>") })
    }

    fn spell_foreign(&self, path: &str, ty: &Ty, module: Module) -> Option<String> {
        if prelude_name(path).is_some() {
            let is_in_scope = match self.lookup(module, path) {
                Some(Origin::Foreign(import)) => prelude_name(&import) == Some(path),
                found => found.is_none() && !self.lacks_std(module),
            };
            return is_in_scope.then(|| path.to_owned());
        }
        let short = self.short_path(ty, ty.foreign()?, &Origin::Foreign(path.to_owned()), module);
        match path.strip_prefix("std::") {
            // It comes from a glob or from a macro.
            _ if !path.contains("::") => short.filter(|name| ty.is_number() || self.may_have(module, name)),
            Some(rest) if ty.written.is_none() && self.lacks_std(module) => {
                short.or(Some(format!("core::{rest}")))
            }
            _ => short.or(Some(path.to_owned())),
        }
    }

    fn spell_item(&self, id: ItemId, ty: &Ty, module: Module) -> Option<String> {
        let name = self.item(id).name;
        self.short_path(ty, name, &Origin::Item(id), module).or_else(|| {
            // Under other conditions, the code may get a type of this name from elsewhere.
            let given = self.declaration(module).map_or(Vec::new(), |own| self.conditions(own));
            let exists = self.conditions(id).iter().all(|condition| given.contains(condition));
            let path = self.path_to(module, self.module_of(id))?;
            (exists && self.is_visible(id, module)).then(|| path + name)
        })
    }

    /// The bare name or the path as it was written, if one means the type here. A module keeps its own habit.
    fn short_path(&self, ty: &Ty, name: &str, origin: &Origin, module: Module) -> Option<String> {
        let means = |path: &&str| {
            self.resolve_type(module, &Vec::from_iter(path.split("::"))).as_ref() == Some(origin)
        };
        let Some((written, source)) = &ty.written else {
            return [name].into_iter().find(means).map(str::to_owned);
        };
        let paths = if *source == module { [written.as_str(), name] } else { [name, written.as_str()] };
        paths.into_iter().find(means).map(str::to_owned)
    }

    /// Whether a name that leads nowhere can be used in a module, as far as its file shows.
    fn may_have(&self, module: Module, name: &str) -> bool {
        is_among(EVERYWHERE, name) || mentions(self.files[module.file].text, name)
    }

    /// Whether each word of some text means the same in a module as where it was written.
    fn is_portable(&self, text: &str, ty: &Ty, module: Module) -> bool {
        let Some(source) = ty.written.as_ref().map(|&(_, source)| source).filter(|&source| source != module)
        else {
            return true;
        };
        text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').all(|word| {
            let meaning = self.lookup(source, word);
            let is_found =
                meaning.is_some() || !word.starts_with(char::is_uppercase) || self.may_have(module, word);
            meaning == self.lookup(module, word) && is_found && !matches!(word, "self" | "super")
        })
    }
}
