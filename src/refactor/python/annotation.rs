//! The types of a copy's variables, as far as its module's annotations say them, and how a helper can spell them.
//!
//! As a type checker does, it takes a variable's type from its annotation, or else from its first value.

use super::home::Home;
use super::loading::top_package;
use super::modules::{Module, Modules, Origin};
use super::standard::is_builtin;
use crate::frontend::TokenKind;
use crate::frontend::python::{self, Contents, Scope, Source};
use crate::ir::{ExprId, Kind, NOT_A_STRING, Op, Span, SymbolId, SymbolKind, deeper};
use crate::refactor::interface::{Fragment, is_among, mentions};

#[derive(Clone)]
pub struct Annotation {
    text: String,
    /// The module whose names it uses.
    module: usize,
    /// Python has evaluated it there, so it is known to work at run time.
    is_evaluated: bool,
}

/// The names in an annotation, without their attributes.
fn names(text: &str) -> Vec<&str> {
    let tokens = python::tokens(text);
    let is_name = |&index: &usize| {
        tokens[index].kind == TokenKind::Word && (index == 0 || tokens[index - 1].span.of(text) != ".")
    };
    (0..tokens.len()).filter(is_name).map(|index| tokens[index].span.of(text)).collect()
}

impl Annotation {
    /// One that no signature has.
    pub fn new(module: &Module, text: impl Into<String>) -> Self {
        Self { text: text.into(), module: module.id, is_evaluated: false }
    }

    /// One in the signature of the function at an offset. An inner or conditional `def` may run late, or never.
    fn of_signature(module: &Module, offset: u32, text: &str) -> Self {
        let scope = module.contents.scopes_at(offset).next().map(Source::Scope);
        let mut bindings = module.contents.bindings.iter().filter(|binding| Some(binding.source) == scope);
        let is_run =
            bindings.any(|binding| binding.nesting.runs_on_import && !binding.nesting.is_conditional);
        Self { is_evaluated: is_run && !module.is_lazy(), ..Self::new(module, text.trim()) }
    }

    /// Its text without the quotes that put off its evaluation.
    pub fn unquoted(&self) -> String {
        let has_values = ["Literal", "Annotated"].iter().any(|name| mentions(&self.text, name));
        if has_values { self.text.clone() } else { self.text.replace(['"', '\''], "") }
    }

    /// Whether it is a built-in type that no test or assignment makes more exact.
    pub fn is_concrete(&self) -> bool {
        const CONCRETE: &str = "Dict List Set bool bytes dict float int list set str";
        let text = self.unquoted();
        let head = text.split('[').next().unwrap_or_default();
        is_among(CONCRETE, head.rsplit('.').next().unwrap_or_default()) && !text.contains('|')
    }

    /// Whether another module means the same by all its names.
    fn means_same_in(&self, modules: &Modules, other: &Module) -> bool {
        let own = &modules.all[self.module];
        // An import under `if TYPE_CHECKING:` has no origin that code could rely on.
        let import = |module: &Module, name: &str| {
            let found = module
                .contents
                .imports
                .iter()
                .find(|import| import.nesting.scope.is_none() && import.bound == name);
            found.map(|import| (module.absolute(import.module), import.member.map(str::to_owned)))
        };
        names(&self.unquoted()).into_iter().all(|name| {
            (is_builtin(name) || other.contents.binds(name))
                && (modules.origin(own, name) == modules.origin(other, name)
                    || import(own, name).is_some_and(|own| Some(own) == import(other, name)))
        })
    }

    pub fn agrees_with(&self, modules: &Modules, other: &Self) -> bool {
        self.unquoted() == other.unquoted() && self.means_same_in(modules, &modules.all[other.module])
    }

    /// Its names that stand for another type in each call.
    fn type_variables(&self, modules: &Modules) -> Vec<String> {
        let text = self.unquoted();
        let is_variable = |name: &&str| match modules.origin(&modules.all[self.module], name) {
            Some(Origin::Global(id, name)) => {
                modules.all[id].contents.assignments(&name).iter().any(|line| {
                    ["TypeVar", "ParamSpec", "TypeVarTuple"].iter().any(|maker| mentions(line, maker))
                })
            }
            _ => false,
        };
        let standard = ["Self", "AnyStr"].into_iter().filter(|name| mentions(&text, name));
        names(&text).into_iter().filter(is_variable).chain(standard).map(str::to_owned).collect()
    }

    /// How a helper's signature has it: in quotes, unless it is sure to work when the `def` runs.
    pub fn spelt_at(&self, modules: &Modules, home: &Home) -> Option<String> {
        let contents = &home.module.contents;
        let unquoted = self.unquoted();
        let is_of_class = |variable: &String| {
            let bases = home.class.iter().flat_map(|&class| &contents.scopes[class].arguments);
            bases.into_iter().any(|base| mentions(base, variable))
        };
        let is_hidden =
            |name: &&str| home.class.is_some() && !contents.bindings_of(home.class, name).is_empty();
        if self.text.contains('\n')
            || !self.means_same_in(modules, home.module)
            || !self.type_variables(modules).iter().all(is_of_class)
            || names(&unquoted).iter().any(is_hidden)
        {
            return None;
        }
        let start = contents.top_level_start(home.offset);
        let exists = |name: &&str| {
            let bindings = contents.bindings_of(None, name);
            bindings.is_empty()
                || bindings.iter().any(|own| own.offset < start && !own.nesting.is_conditional)
        };
        let works =
            (self.is_evaluated && self.module == home.module.id) || !self.text.contains(['[', '|', '.']);
        if home.module.is_lazy() || (works && names(&self.text).iter().all(exists)) {
            Some(self.text.clone())
        } else {
            (!unquoted.contains('"')).then(|| format!("\"{unquoted}\""))
        }
    }
}

/// How the copy's function declares each of its parameters.
pub fn declared_parameters<'m>(modules: &'m Modules, copy: &Fragment) -> &'m [&'m str] {
    modules.scopes_of(copy).map_or(&[], |(function, _)| &modules.of(copy).contents.scopes[function].arguments)
}

/// Whether the copy's function has any annotation, so that a type checker reads its body.
pub fn is_annotated(modules: &Modules, copy: &Fragment) -> bool {
    let is_typed = |written: &&str| written.split('=').next().is_some_and(|head| head.contains(':'));
    copy.function.result.is_some() || declared_parameters(modules, copy).iter().any(is_typed)
}

/// Whether the copy's package says that it is typed, or most functions of its module are.
pub fn is_in_typed_code(modules: &Modules, copy: &Fragment) -> bool {
    let functions = Vec::from_iter(copy.file.functions.iter().filter(|function| !function.is_module()));
    let typed = functions.iter().filter(|function| function.result.is_some()).count();
    let module = modules.of(copy);
    let package = modules.workspace.root.join(module.base).join(top_package(&module.name));
    typed > functions.len() / 2 || package.join("py.typed").exists()
}

pub fn of_result(modules: &Modules, copy: &Fragment) -> Option<Annotation> {
    Some(Annotation::of_signature(
        modules.of(copy),
        copy.function.keyword,
        copy.function.result?.of(copy.text),
    ))
}

fn of_parameter(modules: &Modules, copy: &Fragment, name: &str) -> Option<Annotation> {
    let mut declared = declared_parameters(modules, copy).iter();
    let written = declared.find_map(|written| written.strip_prefix(name)?.strip_prefix(':'))?;
    let (text, default) = written.split_once('=').unwrap_or((written, ""));
    let is_widened =
        default.trim() == "None" && !["None", "Optional", "Any"].iter().any(|word| mentions(text, word));
    let is_whole = text.matches('[').count() == text.matches(']').count();
    (is_whole && !is_widened).then(|| Annotation::of_signature(modules.of(copy), copy.function.keyword, text))
}

/// Where the copy's function has `name: type`, and that type.
pub fn of_local(modules: &Modules, copy: &Fragment, name: &str) -> Option<(Span, Annotation)> {
    let whole = copy.function.span;
    let mut found = None;
    Contents::read(whole.of(copy.text), |statement, _| {
        if found.is_none()
            && statement.word(0) == name
            && statement.word(1) == ":"
            && statement.tokens.len() > 2
        {
            let end = statement.outermost().find(|&index| statement.word(index) == "=");
            let last = statement.tokens[end.unwrap_or(statement.tokens.len()) - 1].span;
            found = Some(Span {
                start: whole.start + statement.tokens[2].span.start,
                end: whole.start + last.end,
            });
        }
    });
    found.map(|span| (span, Annotation::new(modules.of(copy), span.of(copy.text))))
}

/// The type of the value that a use of a variable assigns to it.
pub fn of_store(modules: &Modules, copy: &Fragment, store: ExprId) -> Option<Annotation> {
    match copy.file.view(copy.parent(store)?) {
        (Kind::Assign, &[target, value]) if target == store => of_expression(modules, copy, value),
        _ => None,
    }
}

pub fn of_variable(modules: &Modules, copy: &Fragment, symbol: SymbolId) -> Option<Annotation> {
    let name = copy.name(symbol);
    match copy.file.symbol(symbol).kind {
        SymbolKind::Parameter => of_parameter(modules, copy, name),
        SymbolKind::Local => of_local(modules, copy, name).map(|(_, declared)| declared).or_else(|| {
            let first = *copy.uses(symbol).first()?;
            deeper(|| of_store(modules, copy, first))
        }),
        SymbolKind::Captured | SymbolKind::Global => None,
    }
}

/// The name of a literal's type.
pub fn of_literal(copy: &Fragment, node: ExprId) -> Option<&'static str> {
    let file = copy.file;
    match file.view(node) {
        (Kind::Text(text), _) if !file.names.text(text).starts_with(NOT_A_STRING) => Some("str"),
        (Kind::Text(_), _) if copy.source(node).starts_with('b') => Some("bytes"),
        (Kind::Integer(_), _) => Some("int"),
        (Kind::Float(_), _) if !copy.source(node).contains(['j', 'J']) => Some("float"),
        (Kind::Bool(_), _) => Some("bool"),
        (Kind::Unary(Op::Subtract), &[operand]) if file.kind(operand).is_literal() => {
            of_literal(copy, operand)
        }
        _ => None,
    }
}

fn of_expression(modules: &Modules, copy: &Fragment, node: ExprId) -> Option<Annotation> {
    let file = copy.file;
    let plain = |text: &str| Some(Annotation::new(modules.of(copy), text));
    match file.view(node) {
        _ if let Some(literal) = of_literal(copy, node) => plain(literal),
        (Kind::Not | Kind::Binary(Op::Is | Op::In), _) => plain("bool"),
        (Kind::Binary(Op::Remainder), &[left, _]) if of_literal(copy, left) == Some("str") => plain("str"),
        (Kind::Call, &[callee, ..]) => match file.builtin_name(callee).filter(|name| is_builtin(name)) {
            Some(name @ ("bool" | "bytes" | "float" | "int" | "str")) => plain(name),
            Some("len") => plain("int"),
            Some("repr") => plain("str"),
            _ => of_call(modules, copy, callee),
        },
        (Kind::Method(name), &[receiver, ..]) => {
            of_method_call(modules, copy, receiver, file.names.text(name))
        }
        _ => None,
    }
}

/// What a function of the project says that it returns, if that is what each call gives.
fn of_definition(modules: &Modules, module: &Module, function: &Scope) -> Option<Annotation> {
    let is_plain =
        function.decorators.iter().all(|decorator| matches!(*decorator, "classmethod" | "staticmethod"));
    let parsed = modules.workspace.parsed(module.path)?;
    let lowered = parsed.file.functions.iter().find(|lowered| {
        !lowered.is_module()
            && lowered.span.end == function.span.end
            && function.span.contains(lowered.span)
            && lowered.span.holds(function.body)
    })?;
    let result = Annotation::of_signature(module, lowered.keyword, lowered.result?.of(&parsed.input.text));
    (is_plain && !lowered.wrapped && result.type_variables(modules).is_empty()).then_some(result)
}

/// The one definition of a name in a module or a class.
fn definition<'m>(module: &'m Module, class: Option<usize>, name: &str) -> Option<&'m Scope<'m>> {
    let [only] = module.contents.bindings_of(class, name)[..] else { return None };
    let Source::Scope(scope) = only.source else { return None };
    Some(&module.contents.scopes[scope])
}

fn of_call(modules: &Modules, copy: &Fragment, callee: ExprId) -> Option<Annotation> {
    let name = copy.file.free_name(callee)?;
    let origin = modules.origin_at(modules.of(copy), name, copy.file.span(callee).start);
    if let Some(class) = modules.class(&origin) {
        let is_generic = |&(id, scope): &(usize, usize)| {
            modules.all[id].contents.scopes[scope].arguments.iter().any(|base| base.contains('['))
        };
        return (!modules.lineage(class).iter().any(is_generic))
            .then(|| Annotation::new(modules.of(copy), name));
    }
    let Some(Origin::Global(id, name)) = origin else { return None };
    of_definition(modules, &modules.all[id], definition(&modules.all[id], None, &name)?)
}

fn of_method_call(modules: &Modules, copy: &Fragment, receiver: ExprId, name: &str) -> Option<Annotation> {
    let module = modules.of(copy);
    if of_literal(copy, receiver) == Some("str") {
        return is_among("format join lower strip upper", name).then(|| Annotation::new(module, "str"));
    }
    let class = modules.scopes_of(copy)?.1.filter(|_| copy.source(receiver) == "self")?;
    let has_it =
        |&(id, scope): &(usize, usize)| !modules.all[id].contents.bindings_of(Some(scope), name).is_empty();
    let (id, scope) = modules.lineage((module.id, class)).into_iter().find(has_it)?;
    of_definition(modules, &modules.all[id], definition(&modules.all[id], Some(scope), name)?)
}
