//! The types that code asks of the expressions in it. They complete what `infer` finds in the expressions themselves.

use super::site::Site;
use super::ty::{Head, Ty};
use crate::ir::{ExprId, Kind, Op};

impl Site<'_> {
    /// The type that the code around an expression asks for.
    pub fn expected(&self, node: ExprId) -> Ty {
        use Kind::*;
        let file = self.copy.file;
        let crates = self.crates;
        self.limited(|| {
            let Some((parent, position)) = self.copy.position_in_parent(node) else {
                return (node == self.copy.function.body).then(|| self.result());
            };
            let (kind, parts) = file.view(parent);
            let number = |ty: Ty| self.number(ty).unwrap_or(Ty::UNKNOWN);
            let is_in_closure = || self.copy.kinds_around(node).any(|kind| matches!(kind, Region { .. }));
            let sibling = || self.value(parts[1 - position]);
            Some(match kind {
                Assign if position == 1 => match file.kind(parts[0]) {
                    Bind(symbol) if self.depth.get() > 2 && file.symbol(symbol).declared_type.is_none() => {
                        return Option::None;
                    }
                    _ => sibling(),
                },
                Assign => sibling(),
                Binary(Op::ShiftLeft | Op::ShiftRight) | Update(Op::ShiftLeft | Op::ShiftRight)
                    if position == 1 =>
                {
                    return Option::None;
                }
                Binary(Op::ShiftLeft | Op::ShiftRight) | Unary(_) => self.expected(parent),
                Binary(Op::Equal | Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual)
                | Update(_) => number(sibling()),
                Range { .. } => number(sibling()).or(|| self.expected(parent)),
                Binary(_) => number(sibling()).or(|| number(self.expected(parent))),
                Index if position == 1 => {
                    let is_slice =
                        crates.derefs(&self.value(parts[0])).iter().any(|ty| ty.head == Head::Slice);
                    is_slice.then(|| Ty::named("usize"))?
                }
                Method(name) if position == 0 && file.names.text(name) == "push" => {
                    Ty::of("Vec", [self.value(*parts.get(1)?).erased()])
                }
                Call | Method(_) if position > 0 => {
                    let declared = self.signature(parent, false)?.parameters.into_iter().nth(position - 1)?;
                    let variant =
                        file.free_name(parts[0]).filter(|name| matches!(*name, "Some" | "Ok" | "Err"));
                    let field =
                        || variant.and_then(|variant| crates.fields(&self.expected(parent), variant).pop());
                    declared.or(|| field().map_or(Ty::UNKNOWN, |(_, ty)| ty))
                }
                Member(name) => {
                    let whole = self.copy.parent(parent)?;
                    let Construct(path) = file.kind(whole) else { return Option::None };
                    let fields = crates
                        .fields(&self.value(whole), file.semantics.names.last_part(file.names.text(path)));
                    fields.into_iter().find(|(field, _)| field == file.names.text(name))?.1
                }
                Tuple => Some(self.expected(parent)).filter(|ty| ty.head == Head::Tuple)?.argument(position),
                Return if !is_in_closure() => self.result(),
                Block { tail: true } | Arm if position + 1 == parts.len() => self.expected(parent),
                If if matches!(file.kind(node), Block { .. }) => self.expected(parent),
                Match { .. } if position > 0 => self.expected(parent),
                _ => return Option::None,
            })
        })
    }

    /// The type that a use shows a variable to have. Where that may be coerced, or be an operand of another type, it shows none.
    pub fn demanded(&self, used: ExprId) -> Ty {
        let is_operand = match self.copy.parent_kind(used) {
            Some(Kind::Binary(operator)) => !operator.is_comparison(),
            kind => matches!(kind, Some(Kind::Update(_) | Kind::Unary(_))),
        };
        let ty = self.expected(used);
        let is_loose =
            ty.is_reference() || ty.any(&Ty::is_opaque) || (is_operand && !self.is_bare_number(used));
        if is_loose { Ty::UNKNOWN } else { ty }
    }
}
