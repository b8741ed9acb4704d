//! Which expressions can be evaluated earlier than they are.

use super::habits::Habit;
use super::modules::{Module, Modules, Origin};
use super::standard::{UNIFORM_MODULES, is_builtin};
use crate::frontend::TokenKind;
use crate::frontend::python::Source;
use crate::ir::{ExprId, Kind, Op, deeper};
use crate::refactor::interface::{Fragment, Role, Timing, is_among};

/// Whether a top-level name has its one value by the time that code at an offset can run.
pub fn is_settled(modules: &Modules, module: &Module, name: &str, offset: u32) -> bool {
    let bindings = module.contents.bindings_of(None, name);
    let is_late = |bound: u32| module.effects.iter().any(|&effect| offset < effect && effect <= bound);
    let is_one =
        bindings.len() == 1 || bindings.iter().all(|binding| matches!(binding.source, Source::Import(_)));
    !bindings.is_empty()
        && is_one
        && bindings.iter().all(|binding| !binding.nesting.is_conditional && !is_late(binding.offset))
        && !modules.may_be_rebound(module, name)
}

/// Of `a`, `a.b` or `a.b.c`.
fn dotted(modules: &Modules, copy: &Fragment, node: ExprId) -> Option<Timing> {
    let lexemes = copy.lexemes_in(copy.file.span(node));
    let is_chain = lexemes.iter().enumerate().all(|(index, lexeme)| {
        if index % 2 == 0 { lexeme.kind == TokenKind::Word } else { lexeme.text == "." }
    });
    let first = lexemes.first().filter(|_| is_chain)?;
    let module = modules.of(copy);
    let parts: Vec<&str> = lexemes.iter().step_by(2).map(|lexeme| lexeme.text.as_str()).collect();
    let name = parts[0];
    let offset = first.span.start;
    if parts[1..].iter().any(|part| modules.has(Habit::Property(part)))
        && (first.role != Role::Free || !modules.has(Habit::Loaded(name, parts[1])))
    {
        return Some(Timing::Effect);
    }
    let is_fixed = |part: &&str| !modules.has(Habit::Stored(part));
    let has_member = |class: (usize, usize), member: &str| {
        let binds = |&(id, scope): &(usize, usize)| {
            let bindings = modules.all[id].contents.bindings_of(Some(scope), member);
            bindings.iter().any(|binding| !binding.nesting.is_conditional)
        };
        modules.lineage(class).iter().any(binds)
    };
    if let Role::Variable(symbol) = first.role {
        let is_receiver = copy.first_parameter() == Some(symbol) && matches!(name, "self" | "cls");
        let class = modules.scopes_of(copy).and_then(|(_, class)| class).filter(|_| is_receiver);
        let is_initialised = |part: &&str| is_fixed(part) && modules.has(Habit::Initialised(part));
        return Some(match parts[1..] {
            [] => Timing::Steady,
            _ if copy.function_name() == "__init__" => Timing::Read,
            [member]
                if is_fixed(&member) && class.is_some_and(|class| has_member((module.id, class), member)) =>
            {
                Timing::Steady
            }
            ref rest if rest.iter().all(is_initialised) => Timing::Unchanging,
            _ => Timing::Read,
        });
    }
    let is_there = match &modules.local_imports(module, name, offset)[..] {
        [] if modules.origin(module, name).is_none() => is_builtin(name),
        [] => matches!(name, "__name__" | "__file__") || is_settled(modules, module, name, offset),
        [import] if import.statement.end <= copy.span.start => !import.nesting.is_conditional,
        _ => return Some(Timing::Effect),
    };
    if !is_there || !parts[1..].iter().all(is_fixed) {
        return Some(Timing::Read);
    }
    let (origin, rest) = modules.dotted(module, &parts, offset);
    let exists = match (&origin, rest) {
        (Some(Origin::Global(id, member)), []) if parts.len() > 1 => {
            is_settled(modules, &modules.all[*id], member, u32::MAX)
        }
        (_, []) => true,
        (Some(Origin::Foreign(package)), [_]) if is_among(UNIFORM_MODULES, package) => {
            !["hasattr", "version_info", "AttributeError"].iter().any(|guard| copy.function_mentions(guard))
        }
        // Such a module has variables, as `sys.stdout` is, and names that only some platforms have.
        (Some(Origin::Foreign(_)), [.., last]) => {
            let is_constant = last.starts_with(char::is_uppercase);
            return Some(if is_constant { Timing::Unchanging } else { Timing::Read });
        }
        (_, [member]) => {
            modules.class(&origin).is_some_and(|class| has_member(class, member))
                || modules.has(Habit::Loaded(parts[parts.len() - 2], member))
        }
        _ => false,
    };
    Some(if exists { Timing::Steady } else { Timing::Read })
}

pub fn timing(modules: &Modules, copy: &Fragment, node: ExprId) -> Timing {
    let file = copy.file;
    let all = |parts: &[ExprId]| {
        parts.iter().map(|&part| deeper(|| timing(modules, copy, part))).max().unwrap_or(Timing::Steady)
    };
    let is_number = |&part: &ExprId| matches!(file.kind(part), Kind::Integer(_) | Kind::Float(_));
    match file.view(node) {
        (kind, []) if kind.is_literal() || kind == Kind::Rest => Timing::Steady,
        (Kind::Unary(Op::Subtract | Op::Add), [operand]) if is_number(operand) => Timing::Steady,
        (Kind::Tuple | Kind::Binary(Op::Is), parts) => all(parts),
        // Each evaluation makes a new one.
        (Kind::Collect(_) | Kind::Pair, _) => Timing::Effect,
        (Kind::Call, [callee, arguments @ ..])
            if file.builtin_name(*callee).is_some_and(|name| file.semantics.is_pure_function(name)) =>
        {
            all(arguments).max(Timing::Read)
        }
        _ => dotted(modules, copy, node).unwrap_or(Timing::Effect),
    }
}

/// Whether an expression is sure not to be `None`.
pub fn is_something(copy: &Fragment, node: ExprId) -> bool {
    const MAKERS: &str = "bool dict float int len list set sorted str tuple";
    match copy.file.view(node) {
        (Kind::None, _) => false,
        (Kind::Method(_), [receiver, ..]) => matches!(copy.file.kind(*receiver), Kind::Text(_)),
        (Kind::Call, [callee, ..]) => {
            copy.file.builtin_name(*callee).is_some_and(|name| is_among(MAKERS, name))
        }
        (kind, _) => {
            kind.is_literal()
                || matches!(kind, Kind::Tuple | Kind::Collect(_) | Kind::Comprehension(_) | Kind::Not)
        }
    }
}
