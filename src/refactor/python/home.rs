//! Chooses where a helper goes: into the copies' class or their nearest shared base, or else into a module that all can import.

use super::context::bond_to_class;
use super::habits::Habit;
use super::imports::{Added, above_comments, restated};
use super::modules::{Module, Modules, folder_of};
use crate::frontend::TokenKind;
use crate::ir::Kind;
use crate::refactor::interface::{
    Blocker, BlockerKind, Claims, Design, Fragment, Refactoring, Role, Row, mentions,
};
use crate::source::line_end;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    Instance,
    Class,
}

/// The first parameter of each copy's method.
pub struct Receiver {
    pub row: Row,
    pub binding: Binding,
    /// For each copy, the module and the scope of its class.
    pub classes: Vec<(usize, usize)>,
}

pub struct Home<'m> {
    pub module: &'m Module<'m>,
    pub class: Option<usize>,
    pub receiver: Option<Receiver>,
    pub offset: u32,
    /// It goes after all else in its scope, and not before a copy.
    pub is_last: bool,
    pub model: usize,
    pub name: String,
    /// The imports that the copies' functions made for themselves.
    pub prologue: Vec<String>,
    pub added: Added<'m>,
}

pub fn receiver(modules: &Modules, design: &Design) -> Option<Receiver> {
    let of_copy = |copy: &Fragment| {
        let (module, (function, class)) = (modules.of(copy), modules.scopes_of(copy)?);
        let (method, class) = (&module.contents.scopes[function], class?);
        let Kind::Bind(symbol) = copy.file.kind(*copy.function.parameters.first()?) else { return None };
        let is_of_class = method.decorators.contains(&"classmethod")
            || matches!(method.name, "__new__" | "__init_subclass__" | "__class_getitem__");
        let is_lent =
            modules.has(Habit::Lent(module.contents.scopes[class].name, method.name)) && !is_of_class;
        let is_set_before = copy.uses(symbol).iter().any(|&used| {
            copy.file.kind(used) == Kind::Bind(symbol)
                && (copy.file.span(used).start < copy.span.end || copy.enclosing_loop().is_some())
        });
        let is_usual = matches!(copy.name(symbol), "self" | "cls") || method.decorators.is_empty();
        (is_usual && !method.decorators.contains(&"staticmethod") && !is_lent && !is_set_before).then_some((
            symbol,
            if is_of_class || copy.name(symbol) == "cls" { Binding::Class } else { Binding::Instance },
            (module.id, class),
        ))
    };
    let all: Vec<_> = design.copies.iter().map(of_copy).collect::<Option<_>>()?;
    let row: Row = all.iter().map(|&(symbol, ..)| symbol).collect();
    let is_one_variable = design
        .inputs
        .iter()
        .all(|input| *input == row || input.iter().zip(&row).all(|(one, other)| one != other));
    (is_one_variable && all.iter().all(|&(_, binding, _)| binding == all[0].1)).then(|| Receiver {
        row,
        binding: all[0].1,
        classes: all.iter().map(|&(.., class)| class).collect(),
    })
}

/// Whether a module is near enough to another, or known to it, for an import to be no surprise.
pub fn is_neighbour(module: &Module, other: &Module) -> bool {
    let is_above = format!("{}/", folder_of(module.path)).starts_with(&format!("{}/", folder_of(other.path)))
        || folder_of(other.path).is_empty();
    is_above || module.imports_of(other).next().is_some()
}

/// The modules and classes to try, the nearest first.
fn candidates<'m>(modules: &'m Modules<'m>, design: &Design) -> Vec<(&'m Module<'m>, Option<usize>)> {
    let mut candidates = Vec::new();
    if let Some(Receiver { row, classes, .. }) = receiver(modules, design) {
        let lineages = Vec::from_iter(classes.iter().map(|&class| modules.lineage(class)));
        let shared = lineages[0].iter().find(|class| lineages.iter().all(|lineage| lineage.contains(class)));
        let suits = |&&(id, scope): &&(usize, usize)| {
            let (module, is_own) = (&modules.all[id], classes.iter().all(|&class| class == (id, scope)));
            let class = &module.contents.scopes[scope];
            // A base should not get a method that uses what only some of its subclasses have.
            let has = |name: &str| {
                modules.lineage((id, scope)).iter().any(|&(id, scope)| {
                    mentions(
                        modules.all[id].contents.scopes[scope].span.of(modules.all[id].contents.text),
                        name,
                    )
                })
            };
            let mut members = design.copies[0].lexemes.windows(3).filter(|three| {
                three[0].variable() == Some(row[0])
                    && three[1].text == "."
                    && !design.is_in_hole(0, three[2].span)
            });
            let is_near = classes
                .iter()
                .all(|&(own, _)| own == id || folder_of(modules.all[own].path) == folder_of(module.path))
                && members.all(|three| has(&three[2].text));
            (is_own
                || (design.inputs.contains(&row)
                    && is_near
                    && modules.workspace.may_hold_helper(module.path)))
                && !class.arguments.iter().any(|base| base.contains("Protocol"))
                && module.contents.text[class.span.start as usize..class.body.min(class.span.end) as usize]
                    .trim_end_matches([' ', '\t'])
                    .ends_with('\n')
        };
        candidates.extend(shared.filter(suits).map(|&(id, scope)| (&modules.all[id], Some(scope))));
    }
    let own: Vec<&Module> =
        design.models().into_iter().map(|copy| modules.of(&design.copies[copy])).collect();
    let mut toolboxes: Vec<&Module> = modules
        .all
        .iter()
        .filter(|module| module.is_toolbox && modules.workspace.may_hold_helper(module.path))
        .filter(|toolbox| own.iter().all(|own| is_neighbour(own, toolbox)))
        .collect();
    toolboxes.sort_by_key(|toolbox| {
        std::cmp::Reverse(
            toolbox.path.bytes().zip(own[0].path.bytes()).take_while(|(one, other)| one == other).count(),
        )
    });
    let takes_receiver =
        design.inputs.iter().any(|row| matches!(design.copies[0].name(row[0]), "self" | "cls"));
    toolboxes.truncate(if takes_receiver { 0 } else { 2 });
    // Modules that stand beside a toolbox share through that, and not through each other.
    let is_beside = |toolbox: &&Module| {
        own.iter().any(|other| other.id != own[0].id)
            && own.iter().all(|own| folder_of(own.path) == folder_of(toolbox.path))
    };
    let (beside, further): (Vec<_>, Vec<_>) = toolboxes.into_iter().partition(is_beside);
    let mut seen = Vec::new();
    for module in beside.into_iter().chain(own.iter().copied()).chain(further) {
        if !seen.contains(&module.id) && own.iter().all(|own| is_neighbour(own, module)) {
            seen.push(module.id);
            candidates.push((module, None));
        }
    }
    candidates
}

pub fn choose<'m>(modules: &'m Modules<'m>, design: &Design, taken: &Claims) -> Result<Home<'m>, Blocker> {
    let first = &design.copies[0];
    let mut fault = None;
    for (module, class) in candidates(modules, design) {
        match settle(modules, design, module, class, taken) {
            Ok(home) => return Ok(home),
            Err(blocker) => _ = fault.get_or_insert(blocker),
        }
    }
    Err(fault.unwrap_or_else(|| {
        first.blocker(
            BlockerKind::Place,
            first.span,
            "the copies are in packages that do not import each other; make a module that both can import",
        )
    }))
}

fn settle<'m>(
    modules: &'m Modules<'m>,
    design: &Design,
    module: &'m Module<'m>,
    class: Option<usize>,
    taken: &Claims,
) -> Result<Home<'m>, Blocker> {
    let (copies, contents, text) = (design.copies, &module.contents, module.contents.text);
    let is_here = |copy: &Fragment| {
        copy.path() == module.path
            && class.is_none_or(|class| modules.scopes_of(copy).is_some_and(|(_, own)| own == Some(class)))
    };
    let models = design.models();
    let model = models.iter().copied().find(|&copy| copies[copy].path() == module.path).unwrap_or(models[0]);
    let (source, mut added) = (modules.of(&copies[model]), Added::new(modules, taken));
    let refusal = |copy: &Fragment, at, kind, message: String| Err(copy.blocker(kind, at, message));
    for copy in copies {
        let warns =
            copy.lexemes.iter().find(|lexeme| lexeme.kind == TokenKind::Word && lexeme.text == "warn");
        if let Some(bond) = bond_to_class(copy).filter(|_| class.is_none() || !is_here(copy)) {
            return refusal(
                copy,
                bond.span,
                BlockerKind::Context,
                format!(
                    "`{}` works only in its own class, and the copies are in several; move that part out of them",
                    bond.text
                ),
            );
        } else if let Some(warns) = warns.filter(|_| copy.path() != module.path) {
            return refusal(
                copy,
                warns.span,
                BlockerKind::Context,
                "a warning names its module, which filters may rely on; leave it out of the copy".to_owned(),
            );
        }
    }

    let (copy, mut prologue) = (&copies[model], Vec::new());
    let mut names: Vec<_> = copy
        .lexemes
        .iter()
        .filter(|lexeme| lexeme.role == Role::Free && !design.is_in_hole(model, lexeme.span))
        .collect();
    names.sort_by_key(|lexeme| &lexeme.text);
    names.dedup_by_key(|lexeme| &lexeme.text);
    for name in names {
        let imports = modules.local_imports(source, &name.text, name.span.start);
        let is_available = match imports.iter().find(|import| !copy.span.contains(import.statement)) {
            Some(_)
                if modules.origin(module, &name.text)
                    == modules.origin_at(source, &name.text, name.span.start)
                    && name.text != "from" =>
            {
                true
            }
            Some(import) => {
                prologue.push((import.statement.start, restated(source, import, module)));
                !import.nesting.is_conditional && import.statement.end <= copy.span.start
            }
            None => !imports.is_empty() || source.id == module.id || added.share(source, &name.text, module),
        };
        if !is_available {
            return refusal(
                copy,
                name.span,
                BlockerKind::Place,
                format!(
                    "a helper in {} could not import `{}` safely; move it to where both can",
                    module.path, name.text
                ),
            );
        }
    }
    prologue.sort();

    let mut others: Vec<&Module> =
        copies.iter().map(|copy| modules.of(copy)).filter(|other| other.id != module.id).collect();
    others.sort_by_key(|other| other.id);
    others.dedup_by_key(|other| other.id);
    let is_free = |name: &String| {
        let claim = |module: &Module| format!("{}:{name}", module.path);
        modules.is_plain_name(name)
            && others
                .iter()
                .chain([&module])
                .all(|any| !mentions(any.contents.text, name) && !taken.names.contains(&claim(any)))
            && !(class.is_some() && (modules.has(Habit::Member(name)) || taken.names.contains(name)))
    };
    let spelt = design
        .names
        .iter()
        .map(|(name, _)| if design.is_name_given { name.clone() } else { format!("_{name}") });
    let Some(name) = spelt.into_iter().find(is_free) else {
        return refusal(
            copy,
            copy.span,
            BlockerKind::Place,
            format!("the name `{}` cannot be used here; give another with --name", design.names[0].0),
        );
    };
    added.claims.names.extend(
        others
            .iter()
            .chain([&module])
            .map(|any| format!("{}:{name}", any.path))
            .chain(class.map(|_| name.clone())),
    );
    if let Some(other) = others.iter().find(|other| class.is_none() && !added.member(other, module, &name)) {
        let message = format!(
            "{} cannot import {} without a cycle, or without running its top-level code; make a module that both can import",
            other.path, module.path
        );
        return refusal(copy, copy.span, BlockerKind::Place, message);
    }

    let first_here = copies.iter().filter(|copy| is_here(copy)).min_by_key(|copy| copy.span.start);
    // Overloads, and the parts of a property, stay together.
    let before = first_here.and_then(|copy| {
        let holder =
            contents.scopes_at(copy.span.start).find(|&scope| contents.scopes[scope].parent == class)?;
        let first = contents
            .scopes
            .iter()
            .find(|scope| scope.parent == class && scope.name == contents.scopes[holder].name)?;
        let is_direct =
            contents.bindings_of(class, first.name).iter().all(|binding| !binding.nesting.is_conditional);
        if class.is_some() {
            is_direct.then_some(first.span.start)
        } else {
            Some(contents.top_level_start(first.span.start))
        }
    });
    let end =
        class.map_or(text.trim_end().len() as u32, |class| line_end(text, contents.scopes[class].span.end));
    let offset = before.map_or(end, |start| above_comments(text, start));
    let prologue = prologue.into_iter().map(|(_, line)| line).collect();
    Ok(Home {
        module,
        class,
        receiver: receiver(modules, design),
        offset,
        is_last: before.is_none(),
        model,
        name,
        prologue,
        added,
    })
}
