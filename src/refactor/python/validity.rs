//! The last check of a changed file: what Python's compiler would refuse although it parses, and names that it has lost.
//!
//! No sound change fails it. It stands behind the rules that plan a change, in case one of them has a gap.

use super::modules::{Module, Modules};
use super::standard::is_builtin;
use crate::frontend::python::{Contents, Source};
use crate::frontend::{Parsed, TokenKind};
use crate::ir::{Collection, ExprId, File, Function, Kind, Region, Span, SymbolKind, deeper};

/// The compiler's limit on loops, `try` and `with` inside each other.
const MAX_NESTED_BLOCKS: usize = 20;

pub fn is_async(parsed: &Parsed, function: &Function) -> bool {
    let head = Span { end: function.body_span.start, ..function.span };
    let tokens = parsed.input.language.code_tokens(&parsed.input.text, head);
    tokens.first().is_some_and(|first| first.span.of(&parsed.input.text) == "async")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Body {
    /// Of a module or a class.
    Outside,
    Function,
    Coroutine,
    AsyncGenerator,
}

/// What a node stands in.
#[derive(Clone, Copy)]
struct Around {
    body: Body,
    comprehension: Option<Collection>,
    is_in_loop: bool,
    blocks: usize,
}

impl Around {
    fn new(body: Body) -> Self {
        Self { body, comprehension: None, is_in_loop: false, blocks: 0 }
    }

    /// What the child at a position of a node stands in.
    fn inside(self, kind: Kind, position: usize) -> Self {
        let blocks = self.blocks + 1;
        match kind {
            Kind::Region { region: Region::ClassBody, .. } => Self::new(Body::Outside),
            Kind::Lambda { .. } | Kind::Region { .. } if position == 1 => Self::new(Body::Function),
            Kind::While { .. } | Kind::For { .. } if position == 1 => {
                Self { is_in_loop: true, blocks, ..self }
            }
            Kind::Try | Kind::With { .. } => Self { blocks, ..self },
            Kind::Comprehension(Collection::Generator) => {
                Self { comprehension: Some(Collection::Generator), ..self }
            }
            Kind::Comprehension(made) if position > 0 => {
                Self { comprehension: self.comprehension.or(Some(made)), ..self }
            }
            _ => self,
        }
    }

    fn fault(self, file: &File, node: ExprId) -> Option<&'static str> {
        let is_async = matches!(self.body, Body::Coroutine | Body::AsyncGenerator);
        let may_await = is_async || self.comprehension == Some(Collection::Generator);
        Some(match file.view(node) {
            (Kind::Await, _) if !may_await => "`await` outside an `async` function",
            (Kind::Each { is_async: true }, _) if !may_await => "`async for` outside an `async` function",
            (Kind::With { is_async: true }, _) if !is_async => "`async with` outside an `async` function",
            (Kind::Yield | Kind::YieldFrom, _) if self.body == Body::Outside => "`yield` outside a function",
            (Kind::Yield | Kind::YieldFrom, _) if self.comprehension.is_some() => {
                "`yield` in a comprehension"
            }
            (Kind::YieldFrom, _) if is_async => "`yield from` in an `async` function",
            (Kind::Return, _) if self.body == Body::Outside => "`return` outside a function",
            (Kind::Return, [_]) if self.body == Body::AsyncGenerator => {
                "a result in an asynchronous generator"
            }
            (Kind::Break { .. } | Kind::Continue { .. }, _) if !self.is_in_loop => "a jump outside a loop",
            (Kind::Call | Kind::Method(_), arguments) if repeats_keyword(file, arguments) => {
                "a keyword argument twice"
            }
            _ if self.blocks > MAX_NESTED_BLOCKS => "too many nested blocks",
            _ => return None,
        })
    }

    fn walk(self, file: &File, node: ExprId, faults: &mut Vec<&'static str>) {
        faults.extend(self.fault(file, node));
        for (position, &child) in file.children(node).iter().enumerate() {
            deeper(|| self.inside(file.kind(node), position).walk(file, child, faults));
        }
    }
}

fn repeats<T: PartialEq>(items: &[T]) -> bool {
    (1..items.len()).any(|last| items[..last].contains(&items[last]))
}

fn repeats_keyword(file: &File, arguments: &[ExprId]) -> bool {
    let kinds = arguments.iter().map(|&argument| file.kind(argument));
    repeats(&Vec::from_iter(kinds.filter(|kind| matches!(kind, Kind::Keyword(_)))))
}

fn faults_of_function(parsed: &Parsed, function: &Function, faults: &mut Vec<&'static str>) {
    let file = &parsed.file;
    let yields = || file.descendants(function.body).any(|node| file.kind(node) == Kind::Yield);
    let body = match () {
        () if function.is_module() => Body::Outside,
        () if !is_async(parsed, function) => Body::Function,
        () if yields() => Body::AsyncGenerator,
        () => Body::Coroutine,
    };
    Around::new(body).walk(file, function.body, faults);
    let parameters = function.parameters.iter().flat_map(|&pattern| file.descendants(pattern));
    let bound = parameters.map(|node| file.kind(node)).filter(|kind| matches!(kind, Kind::Bind(_)));
    faults.extend(repeats(&Vec::from_iter(bound)).then_some("a parameter twice"));
}

/// What is wrong with a name in the `global` or `nonlocal` statement at a span.
fn fault_of_declaration(file: &File, keyword: &str, name: &str, statement: Span) -> Option<&'static str> {
    let function = file.function_around(statement).filter(|function| !function.is_module());
    let own = file.symbols.iter().find(|symbol| {
        function.is_some_and(|function| function.span == symbol.scope) && file.names.text(symbol.name) == name
    });
    match own {
        Some(symbol) if symbol.declaration.start < statement.start => {
            Some("a name used before it is `global` or `nonlocal`")
        }
        Some(symbol) if symbol.kind == SymbolKind::Captured => None,
        _ => (keyword == "nonlocal").then_some("a `nonlocal` name that no outer function sets"),
    }
}

fn compiler_faults(parsed: &Parsed) -> Vec<&'static str> {
    let mut faults = Vec::new();
    let mut has_seen_code = false;
    Contents::read(&parsed.input.text, |statement, _| match (statement.word(0), statement.word(1)) {
        ("from", "__future__") => {
            faults.extend(has_seen_code.then_some("a `__future__` import after other code"))
        }
        (keyword @ ("global" | "nonlocal"), _) => {
            let names = (1..statement.tokens.len()).step_by(2).map(|index| statement.word(index));
            faults.extend(
                names.filter_map(|name| fault_of_declaration(&parsed.file, keyword, name, statement.span())),
            );
        }
        ("from", _)
            if statement.nesting.scope.is_some() && statement.word(statement.tokens.len() - 1) == "*" =>
        {
            faults.push("`import *` in a function")
        }
        _ => has_seen_code |= statement.tokens[0].kind != TokenKind::Text,
    });
    parsed.file.functions.iter().for_each(|function| faults_of_function(parsed, function, &mut faults));
    faults
}

fn globals(file: &File) -> impl Iterator<Item = &str> {
    let symbols = file.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Global && !symbol.imported);
    symbols.map(|symbol| file.names.text(symbol.name))
}

/// The first global of a module's new text that it lacks, and that its old text did not use.
fn newly_undefined<'n>(
    modules: &Modules,
    module: &Module,
    new: &'n Parsed,
    contents: &Contents,
) -> Option<&'n str> {
    let is_lacking = |name: &&str| {
        !is_builtin(name)
            && !contents.binds(name)
            && (module.contents.binds(name) || modules.origin(module, name).is_none())
    };
    let was_lacking = |name: &str| {
        let old = || modules.workspace.parsed(module.path);
        !module.contents.binds(name) && old().is_some_and(|old| globals(&old.file).any(|used| used == name))
    };
    globals(&new.file).filter(is_lacking).find(|name| !was_lacking(name))
}

/// What a file would have with a change that it must not have, unless it was so before.
pub fn new_fault(modules: &Modules, new: &Parsed) -> Option<String> {
    let module = modules.at(&new.input.path)?;
    let contents = Contents::read(&new.input.text, |_, _| {});
    let mut offered =
        module.contents.bindings.iter().filter(|binding| {
            binding.nesting.scope.is_none() && !matches!(binding.source, Source::Import(_))
        });
    if let Some(lost) = offered.find(|binding| !contents.binds(binding.name)) {
        return Some(format!("would no longer offer `{}`", lost.name));
    } else if let Some(name) = newly_undefined(modules, module, new, &contents) {
        return Some(format!("would use `{name}`, which is not defined,"));
    }
    let faults = compiler_faults(new);
    let old = modules.workspace.parsed(module.path).filter(|_| !faults.is_empty());
    let old_faults = old.map(compiler_faults).unwrap_or_default();
    let count = |faults: &[&str], wanted: &str| faults.iter().filter(|fault| **fault == wanted).count();
    let fault = faults.iter().find(|fault| count(&faults, fault) > count(&old_faults, fault))?;
    Some(format!("would have {fault}"))
}
