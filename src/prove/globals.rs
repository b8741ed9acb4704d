//! What a file's top level names, other than types: its functions, constants and variables.

use rustc_hash::FxHashMap;

use super::catalog::Literal;
use crate::frontend::Parsed;
use crate::ir::{ExprId, File, Kind, Purpose, Span, SymbolId, SymbolKind};

/// No longer text is parsed to see whether it is a literal.
const MAX_LITERAL: usize = 60;

/// The variable that a node binds or updates.
pub fn assigned_variable(file: &File, node: ExprId) -> Option<SymbolId> {
    match file.view(node) {
        (Kind::Bind(symbol), _) => Some(symbol),
        (Kind::Update(_), &[target, _]) if let Kind::Var(symbol) = file.kind(target) => Some(symbol),
        _ => None,
    }
}

/// The names that top-level code assigns to, or a function does through a declaration, each with how often.
pub fn assigned_globals(file: &File) -> FxHashMap<&str, usize> {
    let target = |node| assigned_variable(file, node);
    let module = file.functions.iter().filter(|function| function.is_module());
    let top_level = module.flat_map(|module| file.descendants(module.body)).filter_map(target);
    let declared = (0..file.expr_count())
        .filter_map(|node| target(ExprId::new(node)))
        .filter(|&symbol| file.symbol(symbol).kind == SymbolKind::Global);
    let mut counts = FxHashMap::default();
    top_level.chain(declared).for_each(|symbol| *counts.entry(file.symbol_name(symbol)).or_default() += 1);
    counts
}

/// The value of code that has no tree, if it is just a literal.
pub fn literal_in(parsed: &Parsed, span: Span) -> Option<Literal> {
    let text = Some(span.of(&parsed.input.text)).filter(|text| text.len() <= MAX_LITERAL)?;
    let expression = parsed.input.language.expression(text)?;
    Literal::of(&expression.file, expression.value)
}

pub struct Global {
    pub name: String,
    /// The value of a constant that is written out.
    pub literal: Option<Literal>,
}

/// A file's functions, and then its constants and variables.
/// A function has no name here if it is a method, or if the file gives its name to something else too.
pub fn globals(parsed: &Parsed) -> Vec<Global> {
    let (file, names) = (&parsed.file, &parsed.file.semantics.names);
    let assigned = assigned_globals(file);
    let is_imported = |name: &str| {
        file.other_imports.iter().any(|import| import.local == name && !import.source.is_empty())
    };
    let functions = file.functions.iter().map(|function| {
        let name = names.last_part(&function.name);
        let is_plain = function.owner.is_none()
            && !function.is_closure
            && !assigned.contains_key(name)
            && !is_imported(name);
        (if is_plain { name.to_owned() } else { String::new() }, None)
    });
    let declared = file.unlowered.iter().filter_map(|code| {
        let Purpose::Constant(name) = code.purpose else { return None };
        let path = Vec::from_iter(code.owner.into_iter().chain([name]).map(|part| file.names.text(part)));
        // One that is local to a function has no value for the others.
        let is_local = || file.function_around(code.span).is_some();
        Some((path.join(names.separator), literal_in(parsed, code.span).filter(|_| !is_local())))
    });
    // Without declarations, a constant is a name in capitals that is given a literal once.
    let module = file.functions.iter().filter(|function| function.is_module());
    let literals = module.flat_map(|module| file.children(module.body)).filter_map(|&statement| {
        let (Kind::Assign, &[target, value]) = file.view(statement) else { return None };
        let Kind::Bind(symbol) = file.kind(target) else { return None };
        Some((file.symbol_name(symbol), Literal::of(file, value)?))
    });
    let mut literals = FxHashMap::from_iter(literals);
    let variables = assigned.iter().map(|(&name, &count)| {
        (name.to_owned(), literals.remove(name).filter(|_| count == 1 && !name.contains(char::is_lowercase)))
    });
    functions.chain(declared).chain(variables).map(|(name, literal)| Global { name, literal }).collect()
}
