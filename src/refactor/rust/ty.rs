//! Types: how they are read from tokens, and compared.

use super::crates::{Crates, ItemId, Module, Origin};
use crate::frontend::rust::{Form, Tokens};
use crate::ir::deeper;
use crate::refactor::interface::{is_among, mentions};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Item(ItemId),
    /// A primitive, or a type from outside the project, with its whole path.
    Foreign(String),
    /// A generic parameter, or a lifetime.
    Parameter(String),
    /// With its lifetime, if that is written.
    Reference {
        mutable: bool,
        lifetime: String,
    },
    Tuple,
    Slice,
    Array(String),
    /// A type that is only ever copied as text, such as `dyn Read`.
    Verbatim(String),
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Ty {
    pub head: Head,
    pub arguments: Vec<Ty>,
    /// The path as it was written, and where.
    pub written: Option<(String, Module)>,
}

impl PartialEq for Ty {
    fn eq(&self, other: &Self) -> bool {
        self.head == other.head && self.arguments == other.arguments
    }
}

/// What generic parameters, and `Self`, stand for.
pub type Bindings<'a> = Vec<(&'a str, Ty)>;

/// How many lifetimes a type has.
pub struct Lifetimes {
    pub all: usize,
    pub left_out: usize,
    pub named: usize,
}

/// Standard types with a lifetime that code may leave out.
const BORROWING: &str = "Arguments CharIndices Chars Chunks Components Context Cow Drain Entry Formatter Items Iter IterMut \
    Keys MutexGuard Ref RefMut RwLockReadGuard RwLockWriteGuard SplitWhitespace Values Windows";

/// The name of a type that the prelude has only with `std`, for any path to it.
pub fn prelude_name(path: &str) -> Option<&str> {
    let name = path.rsplit("::").next()?;
    let is_standard = path == name || matches!(path.split("::").next(), Some("std" | "alloc"));
    (is_standard && matches!(name, "Vec" | "String" | "Box")).then_some(name)
}

const INTEGERS: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];

impl Ty {
    pub const UNKNOWN: Self = Self { head: Head::Unknown, arguments: Vec::new(), written: None };

    pub fn new(head: Head, arguments: impl Into<Vec<Ty>>) -> Self {
        Self { head, arguments: arguments.into(), written: None }
    }

    pub fn named(name: &str) -> Self {
        Self::of(name, [])
    }

    pub fn of(name: &str, arguments: impl Into<Vec<Ty>>) -> Self {
        Self::new(Head::Foreign(name.to_owned()), arguments)
    }

    pub fn parameter(name: &str) -> Self {
        Self::new(Head::Parameter(name.to_owned()), [])
    }

    /// What a generic parameter stands for while nothing is known of it.
    pub fn unknown_for(parameter: &str) -> Self {
        if parameter.starts_with('\'') { Self::parameter("'_") } else { Self::UNKNOWN }
    }

    /// A type whose text has its meaning in a module.
    pub fn written_in(self, module: Module) -> Self {
        Self { written: Some((String::new(), module)), ..self }
    }

    pub fn borrowed(self, mutable: bool, lifetime: &str) -> Self {
        Self::new(Head::Reference { mutable, lifetime: lifetime.to_owned() }, [self])
    }

    /// The name of a type from outside the project, without its path.
    pub fn foreign(&self) -> Option<&str> {
        if let Head::Foreign(path) = &self.head { path.rsplit("::").next() } else { None }
    }

    pub fn argument(&self, position: usize) -> Self {
        self.arguments.get(position).cloned().unwrap_or(Self::UNKNOWN)
    }

    /// Whether it is a mutable reference, if it is one at all.
    pub fn reference(&self) -> Option<bool> {
        if let Head::Reference { mutable, .. } = self.head { Some(mutable) } else { None }
    }

    pub fn is_reference(&self) -> bool {
        matches!(self.head, Head::Reference { .. })
    }

    pub fn is_mutable_reference(&self) -> bool {
        matches!(self.head, Head::Reference { mutable: true, .. })
    }

    fn is_lifetime(&self) -> bool {
        matches!(&self.head, Head::Parameter(name) if name.starts_with('\''))
    }

    /// Behind the same kind of reference as another type, if that is one.
    pub fn borrowed_like(self, other: &Self) -> Self {
        if other.is_reference() { self.borrowed(other.is_mutable_reference(), "") } else { self }
    }

    pub fn without_references(&self) -> &Self {
        self.arguments.first().filter(|_| self.is_reference()).map_or(self, Self::without_references)
    }

    pub fn is_number(&self) -> bool {
        self.foreign().is_some_and(|name| INTEGERS.contains(&name) || matches!(name, "f32" | "f64"))
    }

    /// Whether it stands for some other type, which may borrow anything.
    pub fn is_opaque(&self) -> bool {
        matches!(&self.head, Head::Verbatim(text) if mentions(text, "dyn") || mentions(text, "impl"))
    }

    /// The same type, with all its lifetimes left out.
    pub fn erased(self) -> Self {
        let head = match self.head {
            Head::Reference { mutable, .. } => Head::Reference { mutable, lifetime: String::new() },
            _ if self.is_lifetime() => Head::Parameter("'_".to_owned()),
            head => head,
        };
        Self {
            head,
            arguments: self.arguments.into_iter().map(Self::erased).collect(),
            written: self.written,
        }
    }

    pub fn is_unit(&self) -> bool {
        self.head == Head::Tuple && self.arguments.is_empty()
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.arguments.iter().any(|argument| argument.any(test))
    }

    pub fn is_known(&self) -> bool {
        !self.any(&|part| part.head == Head::Unknown)
    }

    /// Fills what is not known of it from another view of the same type.
    pub fn or(self, other: impl FnOnce() -> Self) -> Self {
        if self.is_known() { self } else { self.filled(other()) }
    }

    fn filled(self, other: Self) -> Self {
        match self.head {
            Head::Unknown => other,
            _ if self.head != other.head || self.arguments.len() != other.arguments.len() => self,
            _ => {
                let pairs = self.arguments.into_iter().zip(other.arguments);
                Self { arguments: pairs.map(|(own, other)| own.filled(other)).collect(), ..self }
            }
        }
    }

    /// Binds the parameters of this pattern to the parts of an actual type.
    pub fn bind(&self, actual: &Self, bindings: &mut Bindings) {
        match &self.head {
            Head::Parameter(name) => {
                let slot = bindings.iter_mut().find(|(known, bound)| known == name && !bound.is_known());
                slot.into_iter().for_each(|(_, bound)| *bound = bound.clone().filled(actual.clone()));
            }
            _ if self.head != actual.head
                && self.reference().is_none()
                && self.foreign().is_none_or(|name| Some(name) != actual.foreign()) => {}
            _ => {
                let [own, actual] =
                    [self, actual].map(|ty| ty.arguments.iter().filter(|ty| !ty.is_lifetime()));
                own.zip(actual).for_each(|(own, actual)| own.bind(actual, bindings));
            }
        }
    }
}

impl<'a> Crates<'a> {
    /// Reads a type in the scope of an item.
    pub fn read_type(&self, within: ItemId, tokens: Tokens, bindings: &Bindings) -> Ty {
        let contents = &self.files[within.file];
        let module = self.module_of(within);
        let inner = |tokens: Tokens| deeper(|| self.read_type(within, tokens, bindings));
        let bound = |name: &str| bindings.iter().find(|(known, _)| *known == name).map(|(_, ty)| ty.clone());
        let verbatim = || {
            let text = contents.source(tokens.clone());
            let is_replaced = bindings
                .iter()
                .any(|(name, ty)| mentions(&text, name) && ty.head != Ty::parameter(name).head);
            if is_replaced { Ty::UNKNOWN } else { Ty::new(Head::Verbatim(text), []).written_in(module) }
        };
        let first = tokens.start;
        match contents.word(first) {
            _ if tokens.is_empty() => Ty::UNKNOWN,
            "_" => Ty::UNKNOWN,
            "&" => {
                let has_lifetime = contents.word(first + 1).starts_with('\'');
                let lifetime = match inner(first + 1..first + 2).head {
                    Head::Parameter(name) if has_lifetime && name != "'_" => name,
                    _ => String::new(),
                };
                let next = first + 1 + usize::from(has_lifetime);
                let mutable = contents.word(next) == "mut";
                inner(next + usize::from(mutable)..tokens.end).borrowed(mutable, &lifetime)
            }
            "(" => match contents.split(contents.inside(first), ",") {
                parts if parts.len() == 1 && parts[0].end == tokens.end - 1 => verbatim(),
                parts => Ty::new(Head::Tuple, Vec::from_iter(parts.into_iter().map(inner))),
            },
            "[" => match &contents.split(contents.inside(first), ";")[..] {
                [element, length] => {
                    Ty::new(Head::Array(contents.source(length.clone())), [inner(element.clone())])
                        .written_in(module)
                }
                _ => Ty::new(Head::Slice, [inner(contents.inside(first))]),
            },
            lifetime if lifetime.starts_with('\'') => {
                bound(lifetime).unwrap_or_else(|| Ty::parameter(lifetime))
            }
            word if !word.starts_with(char::is_alphabetic)
                || matches!(word, "dyn" | "impl" | "fn" | "for" | "unsafe" | "extern" | "true" | "false") =>
            {
                verbatim()
            }
            word => {
                let open = contents.find(tokens.clone(), "<").unwrap_or(tokens.end);
                let mut path = Vec::from_iter((first..open).map(|index| contents.word(index)));
                path.retain(|word| *word != ":");
                let (arguments, end) = contents.angled(open, tokens.end);
                let is_name =
                    |word: &&str| word.starts_with(|first: char| first.is_alphabetic() || first == '_');
                if (open < tokens.end && end < tokens.end) || !path.iter().all(is_name) {
                    return verbatim();
                }
                match (bound(word), &path[1..]) {
                    (Some(ty), []) => return ty,
                    (Some(_), [name]) if word == "Self" => {
                        return self.associated_type(within, name, bindings).unwrap_or_else(verbatim);
                    }
                    (Some(_), _) => return verbatim(),
                    (None, _) => {}
                }
                let head = match self.resolve_type(module, &path) {
                    Some(Origin::Item(id)) => Head::Item(id),
                    Some(Origin::Foreign(path)) => {
                        Head::Foreign(prelude_name(&path).unwrap_or(&path).to_owned())
                    }
                    _ => return verbatim(),
                };
                let arguments = if open < tokens.end {
                    contents.split(arguments, ",").into_iter().map(inner).collect()
                } else {
                    Vec::new()
                };
                Ty { head, arguments, written: Some((path.join("::"), module)) }
            }
        }
    }

    fn associated_type(&self, within: ItemId, name: &str, bindings: &Bindings) -> Option<Ty> {
        let contents = &self.files[within.file];
        let container = self.container(within).filter(|_| self.item(within).form == Form::Function)?;
        let item = contents
            .children(container.item)
            .find(|&item| contents.items[item].form == Form::Alias && contents.items[item].name == name)?;
        self.aliased(ItemId { item, ..within }, bindings)
    }

    fn aliased(&self, alias: ItemId, bindings: &Bindings) -> Option<Ty> {
        let (contents, item) = (&self.files[alias.file], self.item(alias));
        Some(self.read_type(alias, contents.find(item.header.clone(), "=")? + 1..item.header.end, bindings))
    }

    /// An item's parameters, each standing for itself.
    pub fn own_bindings(&self, id: ItemId) -> Bindings<'a> {
        let contents = &self.files[id.file];
        let names =
            contents.generics(self.item(id)).0.into_iter().map(|parameter| contents.declared(&parameter));
        names.map(|name| (name, Ty::parameter(name))).collect()
    }

    /// What the parameters of a type's declaration stand for in one use of it.
    pub fn bindings_of(&self, id: ItemId, ty: &Ty) -> Bindings<'a> {
        let mut lifetimes = ty.arguments.iter().filter(|argument| argument.is_lifetime());
        let mut types = ty.arguments.iter().filter(|argument| !argument.is_lifetime());
        let mut bindings = self.own_bindings(id);
        for (name, bound) in &mut bindings {
            let given = if bound.is_lifetime() { lifetimes.next() } else { types.next() };
            *bound = given.cloned().unwrap_or_else(|| Ty::unknown_for(name));
        }
        bindings.push(("Self", Ty { written: None, ..ty.clone() }));
        bindings
    }

    /// An item's parameters, with nothing known of them.
    pub fn open_bindings(&self, id: ItemId) -> Bindings<'a> {
        self.own_bindings(id).into_iter().map(|(name, _)| (name, Ty::unknown_for(name))).collect()
    }

    /// The type behind any aliases.
    pub fn expanded(&self, ty: &Ty) -> Ty {
        let step = |ty: &Ty| match ty.head {
            Head::Item(id) if self.item(id).form == Form::Alias => {
                self.aliased(id, &self.bindings_of(id, ty))
            }
            _ => None,
        };
        std::iter::successors(Some(ty.clone()), step).take(6).last().unwrap_or(Ty::UNKNOWN)
    }

    /// Whether a type's own path has a lifetime that it does not show, not even as `'_`.
    pub fn hides_lifetime(&self, ty: &Ty) -> bool {
        let bare = Ty::new(ty.head.clone(), []);
        matches!(ty.head, Head::Item(_) | Head::Foreign(_))
            && !ty.arguments.iter().any(Ty::is_lifetime)
            && self.lifetimes(&bare).all > 0
    }

    /// Whether a type from outside the project may have a lifetime. The project may have its own `Error<'a>` or `Result<'a>`.
    fn may_borrow(&self, name: &str) -> bool {
        let is_also_own =
            matches!(name, "Error" | "Result" | "Option" | "Vec" | "Box") || self.impls.contains_key(name);
        is_among(BORROWING, name) || (self.with_lifetime.contains(name) && !is_also_own)
    }

    pub fn lifetimes(&self, ty: &Ty) -> Lifetimes {
        let own = match &ty.head {
            Head::Reference { lifetime, .. } => Some(lifetime.is_empty()),
            Head::Parameter(name) => name.starts_with('\'').then_some(name == "'_"),
            Head::Verbatim(text) => {
                // The parameters of a function type have lifetimes of their own.
                let outer = text.split('(').next().unwrap_or_default();
                let is_left_out =
                    outer.contains("'_") || outer.matches('&').count() > outer.matches("&'").count();
                (is_left_out || text.contains('\'')).then_some(is_left_out || text.contains("'_"))
            }
            _ if ty.arguments.iter().any(Ty::is_lifetime) => None,
            Head::Item(id) => self.own_bindings(*id).iter().any(|(_, own)| own.is_lifetime()).then_some(true),
            _ => ty.foreign().filter(|name| self.may_borrow(name)).map(|_| true),
        };
        let own = Lifetimes {
            all: usize::from(own.is_some()),
            left_out: usize::from(own == Some(true)),
            named: usize::from(own == Some(false)),
        };
        let parts = ty.arguments.iter().map(|argument| self.lifetimes(argument));
        parts.fold(own, |sum, part| Lifetimes {
            all: sum.all + part.all,
            left_out: sum.left_out + part.left_out,
            named: sum.named + part.named,
        })
    }
}
