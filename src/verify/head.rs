//! What a value is made by, in terms that two files share.

use crate::ir::{Collection, Name, Op};

/// The top of a value. A comment `[a, b]` lists its parts. Names are those of one [`Vocabulary`](super::vocabulary::Vocabulary).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// What a variable holds where the comparison starts.
    Input(Name),
    /// What a variable holds before it is assigned.
    Unset,
    /// A name or a path that is no variable.
    Free(Name),
    Integer(Name),
    Float(Name),
    /// `[interpolated...]`
    Text(Name),
    Character(Name),
    Bool(bool),
    Null,
    /// `[object]`
    Field(Name),
    /// `[object, index]`
    Index,
    /// `[pointer]`: what it points to.
    Target,
    /// `[place]`
    Address,
    Unary(Op),
    Binary(Op),
    Not,
    Tuple,
    Collect(Collection),
    /// `[member...]`: a struct or an element of markup.
    Record(Name),
    /// `[value]`: a named field or argument.
    Member(Name),
    Splat,
    SplatMap,
    /// `[object]`: the rest of a chain of accesses is skipped if it is null.
    Optional,
    /// `[method]`: it is called without its object.
    Detached,
    /// `[value, default]`: the default, if the value is missing.
    OrDefault,
    /// `[value]`: the variant that is not passed on as a failure.
    Success,
    /// `[reason]`
    Failure,
    /// `[value]`
    IsSuccess,
    /// `[value]`: what a success holds.
    Unwrapped,
    /// `[value]`: what a failure holds.
    Reason,
    /// `[part...]`: any other variant of an enum.
    Variant(Name),
    /// `[value]`: whether it is of this variant, struct or class.
    IsVariant(Name),
    /// `[value]`: an element of a tuple, a variant or a pattern.
    Part(u32),
    /// `[callee, argument...]`
    Call,
    /// `[what the place needs..., value]`
    Store(Destination),
    /// `[iterable]`
    Iterator,
    /// `[iterator]`: a step of a loop.
    Next,
    /// `[step]`: whether it gave an item.
    HasItem,
    /// `[target, value]`: `target op= value`, where that changes a value that others may share.
    Update(Op),
    /// The making of a closure.
    Closure,
    /// The start of code whose exceptions are caught.
    Guard,
    /// `[value?]`: control leaves the code that is compared.
    Leave(Way),
    /// Any other construct, by its description.
    Other(Name),

    /// `[contents]`: a new value, which code may go on to change. The number tells it from others that have the same contents.
    Object(u32),
    /// `[value]`: a variable that has been lent out, to be changed.
    Lent,
    /// `[value]`: what the value was before something that may have changed it.
    Earlier(Cause),
    /// What an effect gave. Each run of one has its own number.
    Result(u32),
    /// What an effect gave that only one side has. It equals anything, so that the effect is reported once.
    Unmatched,
    /// `[first, second]`: one of the values with which paths came to a join. The number is that of the join.
    Either(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Destination {
    /// `[object]`
    Field(Name),
    /// `[object, index]`
    Index,
    /// `[pointer]`
    Target,
    Free(Name),
    /// `[value before]`: a variable that a closure shares.
    Shared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    End,
    Return,
    Raise,
    Break(Option<Name>),
    Continue(Option<Name>),
    Goto(Name),
    /// No arm matched, where the compiler has checked that one does.
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// An assignment to just that place.
    Store,
    /// A call, or an assignment to a place that may be the same.
    Effect,
}

impl Head {
    pub fn is_literal(self) -> bool {
        matches!(
            self,
            Self::Integer(_)
                | Self::Float(_)
                | Self::Text(_)
                | Self::Character(_)
                | Self::Bool(_)
                | Self::Null
        )
    }
}
