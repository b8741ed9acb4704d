//! The types of variables and expressions, as far as declarations show them. What they do not show stays unknown.
//!
//! ```text
//! let rows = self.rows.len();   // usize, from the field's type and the method's signature
//! let mut seen = 0;             // usize too, from the comparison below
//! while seen < rows {
//! ```

use super::crates::Origin;
use super::members::Signature;
use super::site::Site;
use super::ty::{Head, Ty};
use crate::analysis::names::{Namespace, Resolve};
use crate::frontend::rust::Form;
use crate::ir::{ExprId, Kind, Op, Span, Symbol, SymbolId, deeper};

const STEPS: u32 = 400;
const MAX_DEPTH: u32 = 24;

impl Site<'_> {
    pub fn limited(&self, infer: impl FnOnce() -> Option<Ty>) -> Ty {
        let depth = self.depth.get();
        self.fuel.set(if depth == 0 { STEPS } else { self.fuel.get().saturating_sub(1) });
        if self.fuel.get() == 0 || depth > MAX_DEPTH {
            return Ty::UNKNOWN;
        }
        self.depth.set(depth + 1);
        let ty = infer().unwrap_or(Ty::UNKNOWN);
        self.depth.set(depth);
        ty
    }

    /// The node that declares a variable.
    fn binder(&self, symbol: SymbolId) -> Option<ExprId> {
        let file = self.copy.file;
        self.copy.uses(symbol).into_iter().find(|&node| file.span(node) == file.symbol(symbol).declaration)
    }

    pub fn variable(&self, symbol: SymbolId) -> Ty {
        let file = self.copy.file;
        let contents = self.contents;
        self.limited(|| {
            let at = contents.within(file.symbol(symbol).declaration).start;
            if self.copy.name(symbol) == "self" && contents.word(at + 1) != ":" {
                let before = (1..=3).map(|back| contents.word(at.wrapping_sub(back)));
                let before = Vec::from_iter(before.take_while(|word| *word != "("));
                let own = self.own_type()?.clone();
                let lifetime = before.iter().find(|word| word.starts_with('\'')).unwrap_or(&"");
                let is_mutable = before.contains(&"mut");
                return Some(if before.contains(&"&") { own.borrowed(is_mutable, lifetime) } else { own });
            }
            let is_stated = contents.word(at + 1) == ":" && contents.word(at + 2) != ":";
            let end = contents
                .outermost(at + 2..contents.tokens.len())
                .find(|&index| matches!(contents.word(index), "," | "=" | ";" | ")" | "|"));
            let declared = end
                .filter(|_| is_stated)
                .map_or(Ty::UNKNOWN, |end| self.crates.read_type(self.function, at + 2..end, &self.bindings));
            let Symbol { by_reference, mutable, .. } = *file.symbol(symbol);
            let ty = declared.or(|| {
                let first = self.binder(symbol).map_or(Ty::UNKNOWN, |binder| self.matched(binder));
                // A later value may not live as long as the first.
                if mutable { first.erased() } else { first }
            });
            let ty = if by_reference { ty.borrowed(mutable, "") } else { ty };
            // Only a shallow question is worth the search through its uses.
            let uses = self.copy.uses(symbol).into_iter().filter(|_| self.depth.get() < 4);
            Some(uses.fold(ty, |ty, used| match ty.head {
                Head::Unknown => self.demanded(used),
                _ => ty.or(|| self.expected(used)),
            }))
        })
    }

    /// Whether an expression is made of numeric literals, so that it is some primitive number.
    pub fn is_bare_number(&self, node: ExprId) -> bool {
        use Kind::*;
        let file = self.copy.file;
        deeper(|| match file.view(node) {
            (Integer(_) | Float(_), _) => true,
            (Var(symbol) | Bind(symbol), _) => {
                let is_direct = |binder| matches!(self.copy.parent_kind(binder), Some(Assign | Each { .. }));
                self.binder(symbol).is_some_and(is_direct)
                    && self.initialiser(symbol).is_some_and(|source| self.is_bare_number(source))
            }
            (Binary(_) | Unary(_) | Range { .. }, &[first, ..]) | (Block { tail: true }, &[.., first]) => {
                self.is_bare_number(first)
            }
            (If, &[_, branch, ..]) => self.is_bare_number(branch),
            _ => false,
        })
    }

    /// The expression from which a variable's declaration takes its value.
    pub fn initialiser(&self, symbol: SymbolId) -> Option<ExprId> {
        Some(self.source_of(self.binder(symbol)?)?.1)
    }

    /// The expression that a pattern is matched against, with the node that holds both.
    fn source_of(&self, pattern: ExprId) -> Option<(ExprId, ExprId)> {
        let file = self.copy.file;
        self.copy.ancestors(pattern).find_map(|(parent, _)| match file.view(parent) {
            (Kind::Assign | Kind::LetElse, &[_, value, ..])
            | (Kind::Matches | Kind::Each { .. }, &[value, _]) => Some(Some((parent, value))),
            (Kind::Arm, _) => Some(self.copy.parent(parent).map(|whole| (parent, file.children(whole)[0]))),
            (Kind::Lambda { .. } | Kind::Region { .. }, _) => Some(None),
            _ => None,
        })?
    }

    /// The type of what a pattern is matched against.
    fn matched(&self, pattern: ExprId) -> Ty {
        let file = self.copy.file;
        let crates = self.crates;
        self.limited(|| {
            let (parent, position) = self.copy.position_in_parent(pattern)?;
            if let Some(Kind::Lambda { .. } | Kind::Region { .. }) = self.copy.led_by(parent) {
                let closure = self.expected(self.copy.parent(parent)?);
                return (closure.foreign() == Some("Callable")).then(|| closure.argument(position + 1));
            }
            let (holder, source) = self.source_of(pattern)?;
            if parent == holder {
                let ty = self.value(source);
                let is_loop = matches!(file.kind(holder), Kind::Each { .. });
                return Some(if is_loop { self.item_of(&ty) } else { ty });
            }
            let follows_rest =
                file.children(parent)[..position].iter().any(|&part| file.kind(part) == Kind::Rest);
            let (whole, field) = match file.kind(parent) {
                Kind::Member(name) => (self.copy.parent(parent)?, file.names.text(name).to_owned()),
                Kind::Either | Kind::Both => return Some(self.matched(parent)),
                Kind::Borrow { .. } | Kind::Deref => return Some(self.matched(parent).argument(0)),
                _ if follows_rest => return None,
                _ => (parent, position.to_string()),
            };
            let outer = crates.expanded(&self.matched(whole));
            let variant = match file.kind(whole) {
                Kind::Construct(path) => file.semantics.names.last_part(file.names.text(path)),
                Kind::Tuple => "",
                _ => return None,
            };
            let fields = crates.fields(outer.without_references(), variant);
            Some(fields.into_iter().find(|(name, _)| *name == field)?.1.borrowed_like(&outer))
        })
    }

    fn item_of(&self, iterable: &Ty) -> Ty {
        let inner = self.crates.expanded(iterable.without_references());
        match (&inner.head, inner.foreign()) {
            (_, Some("Items" | "Range" | "RangeInclusive")) => inner.argument(0),
            (Head::Slice | Head::Array(_), _) | (_, Some("Vec" | "VecDeque")) => {
                inner.argument(0).borrowed_like(iterable)
            }
            _ => Ty::UNKNOWN,
        }
    }

    /// What a path means, and the type that it is a member of.
    pub fn path(&self, path: &str) -> Option<(Origin, Ty)> {
        let segments = Vec::from_iter(path.split("::"));
        if let ["Self", name] = segments[..] {
            let own = self.crates.expanded(self.own_type()?);
            let Head::Item(id) = own.head else { return None };
            return Some((Origin::Member(id, name.to_owned()), own));
        }
        let origin = self.crates.follow(self.module, &segments, Namespace::Values);
        let origin = origin.filter(|_| self.bound(segments[0]).is_none())?;
        let owner = match &origin {
            Origin::Member(id, _) => self.crates.declared_type(&Origin::Item(*id)),
            Origin::Foreign(path) => path.rsplit_once("::").map_or(Ty::UNKNOWN, |(owner, _)| {
                self.crates.declared_type(&Origin::Foreign(owner.to_owned()))
            }),
            _ => Ty::UNKNOWN,
        };
        Some((origin, owner))
    }

    /// The type of a value, or what a function or a closure gives.
    fn argument(&self, node: ExprId) -> Ty {
        let result = match self.copy.file.view(node) {
            (Kind::Lambda { .. } | Kind::Region { .. }, &[_, body]) => Some(self.value(body)),
            (Kind::Path(path), _) => match self.path(self.copy.file.names.text(path)) {
                Some((Origin::Member(_, name), owner)) => {
                    self.crates.function(&owner, &name, &[]).map(|found| found.result)
                }
                _ => None,
            },
            _ => None,
        };
        result.map_or_else(|| self.value(node), |result| Ty::of("Callable", [self.crates.expanded(&result)]))
    }

    /// Of what a call or a method call calls.
    pub fn signature(&self, call: ExprId, with_arguments: bool) -> Option<Signature> {
        let file = self.copy.file;
        let crates = self.crates;
        let (kind, &[first, ref rest @ ..]) = file.view(call) else { return None };
        let arguments =
            Vec::from_iter(rest.iter().filter(|_| with_arguments).map(|&argument| self.argument(argument)));
        let path = match (kind, file.view(first)) {
            (Kind::Method(name), _) => {
                return crates.method(&self.value(first), file.names.text(name), &arguments);
            }
            (_, (Kind::Own(_), _)) => {
                return crates.signature(self.function, self.bindings.clone(), &arguments);
            }
            _ => file.free_name(first)?,
        };
        let constructor = |result: Ty, variant: &str| {
            let parameters = crates.fields(&result, variant).into_iter().map(|(_, ty)| ty).collect();
            Some(Signature { receiver: None, names: Vec::new(), parameters, result })
        };
        let only = || arguments.first().cloned().unwrap_or(Ty::UNKNOWN);
        match (path, self.path(path)) {
            ("Some", _) => constructor(Ty::of("Option", [only()]), path),
            ("Ok", _) => constructor(Ty::of("Result", [only(), Ty::UNKNOWN]), path),
            ("Err", _) => constructor(Ty::of("Result", [Ty::UNKNOWN, only()]), path),
            ("Self", _) => constructor(self.own_type()?.clone(), ""),
            (_, Some((Origin::Item(id), _))) if crates.item(id).form == Form::Struct => {
                constructor(crates.declared_type(&Origin::Item(id)), "")
            }
            (_, Some((Origin::Item(id), _))) => crates.signature(id, Vec::new(), &arguments),
            (_, Some((Origin::Member(id, name), owner))) if crates.variant(id, &name).is_some() => {
                constructor(owner, &name)
            }
            (_, Some((_, owner))) => {
                let found = crates.function(&owner, file.semantics.names.last_part(path), &arguments);
                let found = found.filter(|found| found.receiver.is_none())?;
                // The arguments may settle the parameters of `Self`, as in `Box::new(1u8)`.
                let is_boxed = owner.foreign() == Some("Box");
                Some(if is_boxed { Signature { result: Ty::of("Box", [only()]), ..found } } else { found })
            }
            _ => None,
        }
    }

    fn literal(&self, node: ExprId) -> Option<Ty> {
        let source = self.copy.source(node);
        Some(match self.copy.file.kind(node) {
            Kind::Bool(_) => Ty::named("bool"),
            Kind::None => Ty::of("Option", [Ty::UNKNOWN]),
            Kind::Character(_) => Ty::named(if source.starts_with('b') { "u8" } else { "char" }),
            Kind::Text(_) if source.starts_with(['"', 'r']) => Ty::named("str").borrowed(false, "'static"),
            // The `f` of `0x1f32` is a digit.
            Kind::Integer(_) | Kind::Float(_) if !source.starts_with("0x") || source.contains(['u', 'i']) => {
                let suffix = &source[source.rfind(['u', 'i', 'f'])?..];
                Some(Ty::named(suffix)).filter(Ty::is_number)?
            }
            _ => return None,
        })
    }

    pub fn value(&self, node: ExprId) -> Ty {
        self.limited(|| self.by_construct(node))
    }

    /// The type of an expression, completed by what the code around it asks for.
    pub fn value_in_place(&self, node: ExprId) -> Ty {
        self.value(node).or(|| self.expected(node))
    }

    fn by_construct(&self, node: ExprId) -> Option<Ty> {
        use Kind::*;
        let file = self.copy.file;
        let crates = self.crates;
        Some(match file.view(node) {
            (Var(symbol) | Bind(symbol), _) => self.variable(symbol),
            (Path(path) | Constant(path), _) => self.constant(file.names.text(path))?,
            (Field(name), &[object]) => crates.field(&self.value(object), file.names.text(name)),
            (Index, &[object, index]) => self.indexed(object, index)?,
            (Call | Method(_), _) => self.returned(node)?,
            (Macro(name), _) if file.names.text(name) == "format" => Ty::named("String"),
            (Macro(name), parts) if file.names.text(name) == "vec" => {
                let element =
                    |&part: &ExprId| if file.kind(part) == Repeat { file.children(part)[0] } else { part };
                Ty::of("Vec", [self.common(parts.iter().map(element))])
            }
            (Construct(path), _) => match (file.names.text(path), self.path(file.names.text(path))) {
                ("Self", _) => self.own_type()?.clone(),
                (_, Some((Origin::Member(..), owner))) => owner,
                (_, found) => crates.declared_type(&found?.0),
            },
            (Binary(Op::Equal | Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual), _)
            | (And | Or | Matches, _) => Ty::named("bool"),
            (Binary(Op::ShiftLeft | Op::ShiftRight) | Unary(_) | Not, &[operand, ..]) => {
                self.value(operand).without_references().clone()
            }
            (Binary(_), &[left, right]) => self.arithmetic(left, right)?,
            (Borrow { mutable }, &[inner]) => self.value(inner).borrowed(mutable, ""),
            (Deref, &[inner]) => crates.derefs(&self.value(inner)).into_iter().nth(1)?,
            (Cast(_), &[inner]) => self.cast(Span { start: file.span(inner).end, ..file.span(node) })?,
            (Await, &[inner]) => {
                Some(self.value(inner)).filter(|ty| ty.foreign() == Some("Items"))?.argument(0)
            }
            (Propagate, &[inner]) => Some(crates.expanded(&self.value(inner)))
                .filter(|ty| matches!(ty.foreign(), Some("Result" | "Option")))?
                .argument(0),
            (Tuple, parts) => {
                Ty::new(Head::Tuple, Vec::from_iter(parts.iter().map(|&part| self.value(part))))
            }
            (Collect(_), parts) => {
                Ty::new(Head::Array(parts.len().to_string()), [self.common(parts.iter().copied())])
            }
            (Repeat, &[element, count]) => {
                Ty::new(Head::Array(self.copy.source(count).to_owned()), [self.value(element)])
            }
            (Range { inclusive }, &[start, end]) => {
                let name = if inclusive { "std::ops::RangeInclusive" } else { "std::ops::Range" };
                Ty::of(name, [self.common([file.present(start)?, file.present(end)?])])
            }
            (Block { tail: true } | Arm, [.., last]) => self.value(*last),
            (If, parts) => {
                self.common(parts.iter().copied().filter(|&part| matches!(file.kind(part), Block { .. })))
            }
            (Match { .. }, [_, arms @ ..]) => self.common(arms.iter().copied()),
            _ => self.literal(node)?,
        })
    }

    /// The one type of some expressions.
    fn common(&self, nodes: impl IntoIterator<Item = ExprId>) -> Ty {
        let mut nodes = nodes.into_iter();
        let mut ty = Ty::UNKNOWN;
        // Only a value that borrows can be coerced to the type of another, or outlive it.
        while let Some(node) = nodes.next().filter(|_| !ty.is_known() || self.crates.lifetimes(&ty).all > 0) {
            let other = self.value(node);
            let is_jump = self.copy.file.descendants(node).any(|inner| self.copy.file.kind(inner).is_jump());
            if !ty.is_known() {
                ty = ty.or(|| other);
            } else if other.is_known() && other.clone().erased() != ty.clone().erased() {
                return Ty::UNKNOWN;
            } else if other != ty && (other.is_known() || !is_jump) {
                ty = ty.erased();
            }
        }
        ty
    }

    /// Of a constant, a static or a variant without fields.
    fn constant(&self, path: &str) -> Option<Ty> {
        let crates = self.crates;
        match self.path(path)? {
            (Origin::Item(id), _) => crates.type_of_constant(id, &Vec::new()),
            (Origin::Member(id, name), owner) => match crates.variant(id, &name) {
                Some(at) => (crates.files[id.file].word(at + 1) != "(").then_some(owner),
                None => crates
                    .member(&owner, &name)
                    .and_then(|(id, bindings)| crates.type_of_constant(id, &bindings)),
            },
            (Origin::Foreign(path), owner) => {
                (owner.is_number() && (path.ends_with("MAX") || path.ends_with("MIN"))).then_some(owner)
            }
            _ => None,
        }
    }

    fn indexed(&self, object: ExprId, index: ExprId) -> Option<Ty> {
        let mut types = self.crates.derefs(&self.value(object)).into_iter();
        let sequence = types.find(|ty| ty.head == Head::Slice || ty.foreign() == Some("str"))?;
        if matches!(self.copy.file.kind(index), Kind::Range { .. }) {
            return Some(sequence);
        }
        self.value(index).foreign().is_none_or(|name| name == "usize").then(|| sequence.argument(0))
    }

    /// What a call gives. Its arguments are looked at only if the signature leaves that open.
    fn returned(&self, call: ExprId) -> Option<Ty> {
        let file = self.copy.file;
        // These have the names of other methods, and give something else.
        let is_other = match file.view(call) {
            (Kind::Method(name), &[_, index]) if file.names.text(name) == "get" => {
                matches!(file.kind(index), Kind::Range { .. })
                    || self.value(index).foreign().is_some_and(|name| name.starts_with("Range"))
            }
            (Kind::Method(name), &[receiver]) if file.names.text(name) == "len" => self
                .value(receiver)
                .without_references()
                .foreign()
                .map_or_else(|| self.copy.function_mentions("metadata"), |name| name == "Metadata"),
            _ => false,
        };
        let declared = self.signature(call, false).filter(|_| !is_other)?.result;
        let inferred = declared.or(|| self.signature(call, true).map_or(Ty::UNKNOWN, |found| found.result));
        Some(inferred.or(|| self.turbofish(call).unwrap_or(Ty::UNKNOWN)))
    }

    /// The type without its references, if that is a number.
    pub fn number(&self, ty: Ty) -> Option<Ty> {
        Some(ty.without_references().clone()).filter(|ty| self.crates.expanded(ty).is_number())
    }

    fn arithmetic(&self, left: ExprId, right: ExprId) -> Option<Ty> {
        let Some(number) = self.number(self.value(left)) else {
            return self.number(self.value(right)).filter(|_| self.is_bare_number(left));
        };
        // Other types are often multiplied by a float, and seldom by an integer.
        let other = self.value(right);
        let may_be_number = other.head == Head::Unknown
            && (!matches!(number.foreign(), Some("f32" | "f64")) || self.is_bare_number(right));
        (may_be_number || self.number(other).is_some()).then_some(number)
    }

    /// The type after the `as` in a span.
    fn cast(&self, span: Span) -> Option<Ty> {
        let tokens = self.contents.within(span);
        let keyword = tokens.clone().find(|&index| self.contents.word(index) == "as")?;
        let last = tokens.rev().find(|&index| !matches!(self.contents.word(index), ")" | ";"))?;
        Some(self.crates.read_type(self.function, keyword + 1..last + 1, &self.bindings))
    }

    /// What `parse::<T>()` and `collect::<T>()` give.
    fn turbofish(&self, call: ExprId) -> Option<Ty> {
        let (file, contents) = (self.copy.file, self.contents);
        let (Kind::Method(name), &[receiver]) = file.view(call) else { return None };
        let tokens = contents.within(Span { start: file.span(receiver).end, ..file.span(call) });
        let open = tokens.clone().find(|&index| contents.word(index) == "<")?;
        let ty = self.crates.read_type(self.function, contents.angled(open, tokens.end).0, &self.bindings);
        match file.names.text(name) {
            "parse" => Some(Ty::of("Result", [ty, Ty::UNKNOWN])),
            "collect" | "sum" | "product" => Some(ty),
            _ => None,
        }
    }
}
