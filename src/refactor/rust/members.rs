//! What a type has: its fields and methods, and whether it is copied or must be dropped.

use super::crates::{Crates, ItemId, Origin};
use super::ty::{Bindings, Head, Ty};
use crate::frontend::rust::{Form, Tokens};
use crate::ir::deeper;
use crate::refactor::interface::{Pass, is_among, mentions};

pub struct Signature {
    pub receiver: Option<Pass>,
    /// Without the receiver.
    pub parameters: Vec<Ty>,
    pub names: Vec<String>,
    pub result: Ty,
}

/// Standard types that do nothing when dropped but drop what they hold.
const PLAIN: &str = "Arc BTreeMap BTreeSet BinaryHeap Box Cow Duration Formatter HashMap HashSet IndexMap IndexSet Instant Items NonZeroU32 NonZeroUsize Option \
    Ordering OsStr OsString Path PathBuf PhantomData Range RangeInclusive Rc Result SmallVec String Vec VecDeque bool char str";
const COPIED: &str =
    "Duration Instant NonNull NonZeroU32 NonZeroUsize Option Ordering PhantomData Result bool char";

impl Ty {
    /// Whether it is a slice, or one of the standard types whose ways are known.
    pub fn is_standard(&self) -> bool {
        self.head == Head::Slice || self.foreign().is_some_and(|name| is_among(PLAIN, name))
    }
}

impl<'a> Crates<'a> {
    /// The macros, and the items of traits and `impl`s, that have a name.
    pub fn members_named(&self, name: &str) -> impl DoubleEndedIterator<Item = ItemId> + Clone {
        self.members.get(name).into_iter().flatten().copied()
    }

    /// The traits that have a member of this name.
    pub fn traits_with(&self, name: &str) -> impl Iterator<Item = ItemId> {
        let containers = self.members_named(name).filter_map(|id| self.container(id));
        containers.filter(|&id| self.item(id).form == Form::Trait)
    }

    /// The `impl`s for the types of this name.
    pub fn impls_for(&self, name: &str) -> impl Iterator<Item = ItemId> {
        self.impls.get(name).into_iter().flatten().copied()
    }

    /// Those of some members that are in an `impl` for a type, each with what the parameters of that stand for.
    fn members_of(&self, ty: &Ty, members: &[ItemId]) -> Vec<(ItemId, Bindings<'a>)> {
        let name = match &ty.head {
            Head::Item(id) => self.item(*id).name,
            Head::Slice => "[",
            _ if ty.is_number() => "Number",
            _ => ty.foreign().unwrap_or("?"),
        };
        let bind = |id: ItemId| {
            let of_file = &members[members.partition_point(|member| member.file < id.file)..];
            let mut of_file = of_file.iter().take_while(|member| member.file == id.file);
            let member = *of_file.find(|&&member| self.container(member) == Some(id))?;
            let implemented = self.files[id.file].implemented(self.item(id)).1;
            let pattern = self.read_type(id, implemented, &self.own_bindings(id));
            let mut bindings = self.open_bindings(id);
            pattern.bind(ty, &mut bindings);
            bindings.push(("Self", ty.clone()));
            (pattern.head == ty.head || (self.is_standard(id) && !matches!(ty.head, Head::Item(_))))
                .then_some((member, bindings))
        };
        self.impls_for(name).filter_map(bind).collect()
    }

    /// The name of the trait that an `impl` is of.
    pub fn trait_of(&self, id: ItemId) -> Option<&'a str> {
        Some(self.item(id).name).filter(|name| !name.is_empty())
    }

    fn implements(&self, ty: &Ty, name: &str) -> bool {
        let Head::Item(id) = ty.head else { return false };
        let derives = |attribute: &&str| attribute.starts_with("derive") && mentions(attribute, name);
        self.item(id).attributes.iter().any(derives)
            || self.impls_for(self.item(id).name).any(|block| self.trait_of(block) == Some(name))
    }

    /// The type, and then each that it dereferences to.
    pub fn derefs(&self, ty: &Ty) -> Vec<Ty> {
        let step = |ty: &Ty| match (&ty.head, ty.foreign()) {
            (Head::Reference { .. }, _)
            | (_, Some("Box" | "Rc" | "Arc" | "Pin" | "MutexGuard" | "Ref" | "RefMut" | "Cow")) => {
                Some(self.expanded(ty.arguments.last()?))
            }
            (Head::Array(_), _) | (_, Some("Vec")) => Some(Ty::new(Head::Slice, [ty.argument(0)])),
            (_, Some("String")) => Some(Ty::named("str")),
            (Head::Item(_), _) if self.implements(ty, "Deref") => {
                Some(self.expanded(self.function(ty, "deref", &[])?.result.without_references()))
            }
            _ => None,
        };
        std::iter::successors(Some(self.expanded(ty)), step).take(8).collect()
    }

    /// Each name or position in the brackets that open at a token, with its type.
    fn fields_at(&self, id: ItemId, open: usize) -> Vec<(String, Tokens)> {
        let contents = &self.files[id.file];
        if !matches!(contents.word(open), "(" | "{") {
            return Vec::new();
        }
        let field = |(position, tokens): (usize, Tokens)| {
            let colon = contents.find(tokens.clone(), ":").filter(|_| contents.is(open, "{"));
            let start = match (colon, contents.word(tokens.start), contents.word(tokens.start + 2)) {
                (Some(colon), ..) => return (contents.word(colon - 1).to_owned(), colon + 1..tokens.end),
                (_, "pub", "crate" | "super") => contents.after(tokens.start + 1),
                (_, "pub", _) => contents.after(tokens.start),
                _ => tokens.start,
            };
            (position.to_string(), start..tokens.end)
        };
        contents.split(contents.inside(open), ",").into_iter().enumerate().map(field).collect()
    }

    /// The fields of a struct, or of one variant of an enum.
    pub fn fields(&self, ty: &Ty, variant: &str) -> Vec<(String, Ty)> {
        let ty = self.expanded(ty);
        let id = match (&ty.head, ty.foreign(), variant) {
            (Head::Item(id), ..) => *id,
            (Head::Tuple, ..) => {
                return (0..).map(|position: usize| position.to_string()).zip(ty.arguments).collect();
            }
            (_, Some("Option"), "Some") | (_, Some("Result"), "Ok") => {
                return vec![("0".to_owned(), ty.argument(0))];
            }
            (_, Some("Result"), "Err") => return vec![("0".to_owned(), ty.argument(1))],
            (_, Some("Range"), _) => {
                return ["start", "end"].map(|name| (name.to_owned(), ty.argument(0))).into();
            }
            _ => return Vec::new(),
        };
        let contents = &self.files[id.file];
        let item = self.item(id);
        let bindings = self.bindings_of(id, &ty);
        let open = match item.form {
            Form::Struct if contents.word(item.header.end) == "{" => Some(item.header.end),
            Form::Struct => Some(contents.generics(item).1),
            _ => self.variant(id, variant).map(|name| name + 1),
        };
        let fields = open.into_iter().flat_map(|open| self.fields_at(id, open));
        fields.map(|(name, tokens)| (name, self.read_type(id, tokens, &bindings))).collect()
    }

    pub fn field(&self, ty: &Ty, name: &str) -> Ty {
        let of = |ty: Ty| Vec::from_iter(self.fields(&ty, "").into_iter().filter(|(own, _)| own == name));
        // A struct may have one under each of several conditions.
        match self.derefs(ty).into_iter().map(of).find(|found| !found.is_empty()).as_deref() {
            Some([(_, ty)]) => ty.clone(),
            _ => Ty::UNKNOWN,
        }
    }

    /// A function, a constant or a type in an `impl` for the type. `None` if several have that name.
    pub fn member(&self, ty: &Ty, name: &str) -> Option<(ItemId, Bindings<'a>)> {
        let mut found = self.members_of(&self.expanded(ty), self.members.get(name)?);
        let is_inherent = |id| self.container(id).is_some_and(|block| self.trait_of(block).is_none());
        if found.iter().any(|&(id, _)| is_inherent(id)) {
            found.retain(|&(id, _)| is_inherent(id));
        }
        found.pop().filter(|_| found.is_empty())
    }

    pub fn function(&self, ty: &Ty, name: &str, arguments: &[Ty]) -> Option<Signature> {
        let (id, bindings) = self.member(ty, name)?;
        self.signature(id, bindings, arguments)
    }

    /// The function's own parameters are taken from the types of its arguments.
    pub fn signature(&self, id: ItemId, mut bindings: Bindings<'a>, arguments: &[Ty]) -> Option<Signature> {
        let contents = &self.files[id.file];
        let item = self.item_of_form(id, Form::Function).filter(|_| !self.has_namesake(id))?;
        let (mut parameters, result) = contents.signature(item);
        let receiver = parameters.first().and_then(|first| {
            let words = first.clone().map(|index| contents.word(index));
            match Vec::from_iter(words.filter(|word| !word.starts_with('\'')))[..] {
                ["&", "mut", "self"] => Some(Pass::Mutable),
                ["&", "self"] => Some(Pass::Shared),
                ["self", ..] | ["mut", "self", ..] => Some(Pass::Value),
                _ => None,
            }
        });
        parameters.drain(..usize::from(receiver.is_some()));
        let after_colon =
            |tokens: Tokens| contents.find(tokens.clone(), ":").map_or(0..0, |colon| colon + 1..tokens.end);
        let types = Vec::from_iter(parameters.into_iter().map(after_colon));
        bindings.extend(self.open_bindings(id));
        let mut open = bindings.clone();
        for (name, bound) in open.iter_mut().filter(|(name, bound)| !bound.is_known() && *name != "Self") {
            *bound = Ty::parameter(name);
        }
        // A parameter of a type `F: Fn(A) -> R` is a `Callable<R, A>`.
        let callable = |tokens: &Tokens, bindings: &Bindings| {
            let is_bound = |&index: &usize| {
                contents.word(index).starts_with("Fn")
                    && contents.word(index + 1) == "("
                    && (tokens.contains(&index)
                        || (tokens.len() == 1 && contents.word(index - 2) == contents.word(tokens.start)))
            };
            let open = item.header.clone().find(is_bound)? + 1;
            let start = contents.after(open) + 2;
            let last = if tokens.contains(&open) { tokens.end } else { item.header.end };
            let end =
                contents.outermost(start..last).find(|&at| matches!(contents.word(at), "," | "+" | ">"));
            let result = if contents.word(start - 2) == "-" { start..end.unwrap_or(last) } else { 0..0 };
            let parts = [result].into_iter().chain(contents.split(contents.inside(open), ","));
            let parts = parts.map(|part| self.expanded(&self.read_type(id, part, bindings)));
            Some(Ty::of("Callable", Vec::from_iter(parts)))
        };
        for (tokens, actual) in types.iter().zip(arguments) {
            let pattern =
                callable(tokens, &open).unwrap_or_else(|| self.read_type(id, tokens.clone(), &open));
            pattern.bind(actual, &mut bindings);
        }
        let is_opaque = |ty: &Ty| matches!(&ty.head, Head::Verbatim(text) if text.starts_with("impl"));
        let read = |tokens: Tokens| {
            let ty = self.read_type(id, tokens, &bindings);
            if ty.any(&is_opaque) { Ty::UNKNOWN } else { ty }
        };
        let result = result.map_or(Ty::new(Head::Tuple, []), read);
        let result = if contents.has_modifier(item, "async") { Ty::of("Items", [result]) } else { result };
        let names =
            types.iter().map(|tokens| contents.word(tokens.start.wrapping_sub(2)).to_owned()).collect();
        let parameter = |tokens: Tokens| callable(&tokens, &bindings).unwrap_or_else(|| read(tokens));
        Some(Signature { receiver, parameters: types.into_iter().map(parameter).collect(), names, result })
    }

    pub fn method(&self, receiver: &Ty, name: &str, arguments: &[Ty]) -> Option<Signature> {
        let found = self.derefs(receiver).iter().find_map(|ty| {
            self.function(ty, name, arguments).filter(|signature| signature.receiver.is_some())
        });
        let result = match name {
            _ if found.is_some() => return found,
            "clone" if receiver.is_reference() => receiver.argument(0),
            "clone" => receiver.clone(),
            "to_string" => Ty::named("String"),
            "len" if self.derefs(receiver).iter().any(Ty::is_standard) || self.are_lengths_sizes() => {
                Ty::named("usize")
            }
            "is_empty" | "contains" | "contains_key" | "eq" | "ne" => Ty::named("bool"),
            _ => return self.method_of_parameter(receiver.without_references(), name, arguments),
        };
        Some(Signature { receiver: Some(Pass::Shared), parameters: Vec::new(), names: Vec::new(), result })
    }

    /// Whether each `len` of the project gives a `usize`.
    fn are_lengths_sizes(&self) -> bool {
        self.members_named("len").filter(|&id| self.item(id).form == Form::Function).all(|id| {
            let contents = &self.files[id.file];
            contents.signature(self.item(id)).1.is_some_and(|result| contents.is(result.start, "usize"))
        })
    }

    /// Only a trait can give a method to a generic parameter. Those of the project that have it must agree on it.
    fn method_of_parameter(&self, own: &Ty, name: &str, arguments: &[Ty]) -> Option<Signature> {
        if !matches!(own.head, Head::Parameter(_) | Head::Verbatim(_)) {
            return None;
        }
        let declared = |&id: &ItemId| {
            let block = self.container(id).filter(|&block| self.item(block).form == Form::Trait)?;
            let unknown = self.own_bindings(block).into_iter().map(|(name, _)| (name, Ty::UNKNOWN));
            self.signature(id, unknown.chain([("Self", own.clone())]).collect(), arguments)
        };
        let mut signatures = self.members.get(name)?.iter().filter_map(declared);
        let first = signatures.next()?;
        let agrees = |other: Signature| {
            (other.receiver, &other.parameters, &other.result)
                == (first.receiver, &first.parameters, &first.result)
        };
        signatures.all(agrees).then_some(first)
    }

    pub fn type_of_constant(&self, id: ItemId, bindings: &Bindings) -> Option<Ty> {
        let contents = &self.files[id.file];
        let item = self.item_of_form(id, Form::Constant).filter(|_| !self.has_namesake(id))?;
        let start = contents.find(item.header.clone(), ":")? + 1;
        let end = contents.find(start..item.header.end, "=").unwrap_or(item.header.end);
        let ty = self.read_type(id, start..end, bindings);
        Some(if ty.is_reference() { ty.argument(0).borrowed(false, "'static") } else { ty })
    }

    /// The type that a declaration makes, with its parameters not known.
    pub fn declared_type(&self, origin: &Origin) -> Ty {
        match origin {
            Origin::Item(id) => Ty::new(
                Head::Item(*id),
                Vec::from_iter(self.open_bindings(*id).into_iter().map(|(_, ty)| ty)),
            ),
            Origin::Foreign(path) => {
                let name = path.rsplit("::").next().unwrap_or_default();
                match self.impls_for(name).find(|&id| self.is_standard(id)) {
                    Some(id) => Ty::of(path, vec![Ty::UNKNOWN; self.own_bindings(id).len()]),
                    None => Some(Ty::named(path)).filter(Ty::is_number).unwrap_or(Ty::UNKNOWN),
                }
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// Whether a type is known to be `Copy`.
    pub fn is_copied(&self, ty: &Ty) -> bool {
        self.is_copied_if_known(ty) == Some(true)
    }

    pub fn is_copied_if_known(&self, ty: &Ty) -> Option<bool> {
        let ty = self.expanded(ty);
        let parts =
            || ty.arguments.iter().try_fold(true, |all, part| Some(all && self.is_copied_if_known(part)?));
        match &ty.head {
            Head::Reference { mutable, .. } => Some(!mutable),
            Head::Parameter(name) if name.starts_with('\'') => Some(true),
            Head::Tuple | Head::Array(_) => parts(),
            Head::Item(_) if self.implements(&ty, "Copy") => parts(),
            Head::Item(_) | Head::Slice => Some(false),
            Head::Verbatim(text) if text.starts_with(['*']) || text.starts_with("fn") => Some(true),
            _ if ty.is_number() => Some(true),
            // An alias such as `io::Result<T>` hides its error.
            _ if ty.foreign() == Some("Result") && ty.arguments.len() < 2 => None,
            _ if is_among(COPIED, ty.foreign()?) => parts(),
            _ => is_among(PLAIN, ty.foreign()?).then_some(false),
        }
    }

    /// Whether dropping a value is known to do nothing but free memory.
    pub fn is_plain(&self, ty: &Ty) -> bool {
        self.only_frees(ty, false, &mut Vec::new())
    }

    /// The same, of what it borrows too.
    pub fn is_deeply_plain(&self, ty: &Ty) -> bool {
        self.only_frees(ty, true, &mut Vec::new())
    }

    fn only_frees(&self, ty: &Ty, deeply: bool, seen: &mut Vec<ItemId>) -> bool {
        let ty = self.expanded(ty);
        match &ty.head {
            Head::Reference { .. } if !deeply => true,
            _ if !deeply && self.is_copied(&ty) => true,
            Head::Parameter(name) => name.starts_with('\''),
            Head::Unknown | Head::Verbatim(_) => false,
            Head::Item(id) if seen.contains(id) => {
                ty.arguments.iter().all(|part| self.only_frees(part, deeply, seen))
            }
            Head::Item(id) => {
                seen.push(*id);
                let contents = &self.files[id.file];
                let item = self.item(*id);
                let variants = contents.split(item.body.clone(), ",").into_iter();
                let variants = variants.map(|variant| contents.word(variant.start));
                let variants: Vec<&str> = if item.form == Form::Enum { variants.collect() } else { vec![""] };
                let mut fields = variants.iter().flat_map(|variant| self.fields(&ty, variant));
                !self.implements(&ty, "Drop")
                    && fields.all(|(_, field)| deeper(|| self.only_frees(&field, deeply, seen)))
            }
            _ => {
                (ty.is_number() || ty.foreign().is_none_or(|name| is_among(PLAIN, name)))
                    && ty.arguments.iter().all(|part| self.only_frees(part, deeply, seen))
            }
        }
    }
}
