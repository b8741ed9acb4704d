//! What a reviewer would hold against a merge that is safe.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Drawback {
    /// It only says where the code comes from.
    VagueName,
    LongArgument,
    /// It tells only a part of what the helper does.
    PartialName,
    PlainReceiver,
    /// The result says whether to return.
    Indirection,
    FormatString,
    OtherModule,
    VagueParameter,
    OnlyAlike,
    StrayComment,
    Unannotated,
    Sibling,
}

impl Drawback {
    /// How many duplicated lines make up for it, and how it is put to the user.
    pub fn cost(self) -> (usize, &'static str) {
        match self {
            Self::VagueName => (7, "the code suggests no name for the helper (--name gives one)"),
            Self::LongArgument => (12, "an argument would take several lines"),
            Self::PartialName => (4, "the code suggests no good name for the helper (--name gives one)"),
            Self::PlainReceiver => (6, "methods of several classes would pass their object to a function"),
            Self::Indirection => (5, "each call would have to ask whether to return"),
            Self::FormatString => (5, "a format string would be parted from its values"),
            Self::OtherModule => (3, "one module would import a helper from another"),
            Self::VagueParameter => (3, "the code suggests no good name for a parameter"),
            Self::OnlyAlike => (3, "the copies are only alike"),
            Self::StrayComment => (3, "a comment would be parted from its code"),
            Self::Unannotated => (3, "the helper would lack annotations that the copies have"),
            Self::Sibling => (2, "one function would call another that only happens to do the same"),
        }
    }
}
