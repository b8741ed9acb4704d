//! Functions whose body can be substituted for a call to them. After `def is_big(n): return n > 10`,
//! the test `is_big(x)` means `x > 10`. Such a function is pure, and of one expression.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{ExprId, File, Function, Kind, Query, SymbolId};
use crate::prove::globals::assigned_globals;

pub struct PureFunction<'a> {
    pub function: &'a Function,
    pub parameters: Vec<SymbolId>,
    pub value: ExprId,
}

/// The pure functions of one file, by their unqualified names.
#[derive(Default)]
pub struct PureFunctions<'a> {
    pure: FxHashMap<&'a str, PureFunction<'a>>,
    /// The properties that do more than compute a value.
    volatile: FxHashSet<&'a str>,
}

/// Whether a function calls something, or assigns to more than its variables.
pub fn may_have_effects(file: &File, function: &Function) -> bool {
    file.descendants(function.body).any(|node| match file.view(node) {
        (Kind::Assign, &[target, _]) => !matches!(file.kind(target), Kind::Bind(_)),
        (kind, _) => matches!(kind, Kind::Call | Kind::Method(_) | Kind::Update(_)),
    })
}

impl<'a> PureFunctions<'a> {
    pub fn new(file: &'a File) -> Self {
        let (mut seen, mut this) = (FxHashSet::default(), Self::default());
        for function in &file.functions {
            let name = file.semantics.names.last_part(&function.name);
            let is_property = file.semantics.has_properties && function.wrapped && function.owner.is_some();
            this.volatile.extend((is_property && may_have_effects(file, function)).then_some(name));
            match PureFunction::of(file, function) {
                _ if !seen.insert(name) => _ = this.pure.remove(name),
                found => this.pure.extend(found.map(|found| (name, found))),
            }
        }
        // A name that is assigned to at the top level may no longer be the function.
        assigned_globals(file).into_keys().for_each(|name| _ = this.pure.remove(name));
        // What calls an impure function is impure itself.
        loop {
            let impure =
                this.pure.iter().filter(|(name, function)| !this.is_pure(file, function.value, Some(name)));
            let impure = Vec::from_iter(impure.map(|(name, _)| *name));
            if impure.is_empty() {
                return this;
            }
            impure.into_iter().for_each(|name| _ = this.pure.remove(name));
        }
    }

    pub fn is_volatile(&self, field: &str) -> bool {
        self.volatile.contains(field)
    }

    pub fn get(&self, name: &str) -> Option<&PureFunction<'a>> {
        self.pure.get(name)
    }

    /// The name of what is called, and the arguments with any receiver first.
    pub fn call(file: &'a File, expr: ExprId) -> Option<(&'a str, Vec<ExprId>)> {
        let names = &file.semantics.names;
        match file.view(expr) {
            (Kind::Method(name), arguments) if !file.semantics.methods_can_be_overridden => {
                Some((file.names.text(name), arguments.to_vec()))
            }
            (Kind::Call, &[callee, ref arguments @ ..])
                if let (Kind::Own(name), receiver) = file.view(callee) =>
            {
                Some((names.last_part(file.names.text(name)), [receiver, arguments].concat()))
            }
            (Kind::Call, &[callee, ref arguments @ ..]) => {
                let path = file.free_name(callee)?;
                let own = path.split_once(names.separator).filter(|(owner, _)| *owner == names.own_type);
                Some((own.map_or(path, |(_, name)| name), arguments.to_vec()))
            }
            _ => None,
        }
    }

    /// Whether evaluating `expr` changes nothing, and gives the same each time.
    pub fn is_pure(&self, file: &'a File, expr: ExprId, own: Option<&str>) -> bool {
        file.descendants(expr).all(|node| match file.view(node) {
            (Kind::Call | Kind::Method(_), _) => Self::call(file, node).is_some_and(|(name, _)| {
                let library = &file.semantics.library;
                let is_query = |query| matches!(query, Some(Query::Method(known)) if known == name);
                let is_standard = match file.view(node) {
                    (Kind::Call, &[callee, ..]) => {
                        file.builtin_name(callee).is_some_and(|name| file.semantics.is_pure_function(name))
                    }
                    _ if is_query(library.length) || is_query(library.emptiness) => true,
                    _ => library.variant_tests.iter().any(|(test, ..)| *test == name),
                };
                is_standard || Some(name) == own || self.pure.contains_key(name)
            }),
            (Kind::Block { tail }, statements) => tail && statements.len() == 1,
            (kind, _) => {
                !matches!(
                    kind,
                    Kind::Macro(_)
                        | Kind::Await
                        | Kind::Yield
                        | Kind::YieldFrom
                        | Kind::Assign
                        | Kind::Update(_)
                        | Kind::Borrow { mutable: true }
                        | Kind::Comprehension(_)
                        | Kind::Lambda { .. }
                        | Kind::Splat
                        | Kind::SplatMap
                        | Kind::Keyword(_)
                ) && (!file.expr(node).hoisted
                    || matches!(kind, Kind::If | Kind::Match { .. } | Kind::And | Kind::Or))
            }
        })
    }
}

impl<'a> PureFunction<'a> {
    fn of(file: &File, function: &'a Function) -> Option<Self> {
        let value = match file.view(function.body) {
            (_, &[only]) if let (Kind::Return, &[value]) = file.view(only) => value,
            (Kind::Block { tail: true }, &[only]) => only,
            _ => return None,
        };
        let parameters = function.parameters.iter().map(|&parameter| {
            if let Kind::Bind(symbol) = file.kind(parameter) { Some(symbol) } else { None }
        });

        let is_fixed = !function.wrapped
            && !function.is_closure
            && (!file.semantics.methods_can_be_overridden || function.owner.is_none())
            && !function.is_module();
        Some(Self { function, parameters: parameters.collect::<Option<_>>()?, value }).filter(|_| is_fixed)
    }
}
