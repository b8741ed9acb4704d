//! What a reviewer would hold against a merge that is safe.

/// The worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Drawback {
    PlainReceiver,
    Unannotated,
    /// A type checker draws conclusions across the edge of a copy.
    Narrowing,
    PrivateImport,
    /// The modules are peers, such as plugins, and the one that would hold the helper is no place for shared code.
    PeerImport,
    /// The copies are in files that are each meant to be read or run alone.
    Standalone,
    /// The result only says whether to go on, or must be taken apart.
    Indirection,
    /// A result is handed back only to keep it alive.
    UnusedResult,
    PackedArguments,
    FieldsOutsideConstructor,
    PassedFunction,
    LongArgument,
    AwkwardParameter,
    ComputedArgument,
    UnrelatedResults,
    ManyGenerics,
    Unsafe,
    FunctionPointer,
    LongType,
    VagueParameter,
    /// The copies are parts of functions, in several files.
    ScatteredParts,
    ShortPart,
    /// All copies have the same statement next to them.
    Leftover,
    /// The helper gives back one of several values that it takes.
    HandedBack,
    /// The helper has no result, and adds to a collection that it is given.
    OutParameter,
    /// The helper would only hold the value of one variable.
    OneBinding,
    /// Equal functions, of which one could call or inherit the other, would both call a third.
    Forwarders,
    /// The helper would make an import that its callers make for themselves.
    RepeatedImport,
    /// The helper takes over a `return` whose value says nothing.
    ConstantResult,
    RenamedParameter,
    /// It starts or ends in the middle of a paragraph, and has others whole.
    RaggedEdge,
    Delegation,
    FormatString,
    Sibling,
    StrayComment,
    /// It only says where the code comes from.
    VagueName,
    /// The helper never returns, which its calls do not show.
    HiddenEnd,
    OtherModule,
    OnlyAlike,
    ManyParameters,
    SecondDifference,
    SecondResult,
    EarlyReturn,
    /// It tells only a part of what the helper does.
    PartialName,
}

#[derive(Clone, Copy)]
pub enum Cost {
    /// So many more duplicated lines make up for it.
    Lines(usize),
    /// Nothing does.
    Veto,
}

impl Drawback {
    /// What it costs, and how it is put to the user.
    pub fn cost(self) -> (Cost, &'static str) {
        use Cost::{Lines, Veto};
        match self {
            Self::Unannotated => (Veto, "the helper would lack annotations, in code that has them"),
            Self::Narrowing => (Veto, "a type checker might lose what it knows of a value at the call"),
            Self::PlainReceiver => (Veto, "methods of several classes would pass their object to a function"),
            Self::PrivateImport => (Veto, "one module would import a private name of another"),
            Self::PeerImport => {
                (Veto, "a module would depend on its peer for a helper (--into gives a place)")
            }
            Self::Standalone => {
                (Veto, "the copies are in examples, scripts or vendored code, which stand alone")
            }
            Self::Indirection => (Veto, "each call would have to ask the result whether to go on"),
            Self::UnusedResult => (Veto, "the helper would return a value only to keep it alive"),
            Self::PackedArguments => {
                (Veto, "a function's variable arguments would be passed on as one value")
            }
            Self::FieldsOutsideConstructor => (Veto, "fields would be set outside the constructor"),
            Self::PassedFunction => (Veto, "a local function would be passed into or out of the helper"),
            Self::LongArgument => (Veto, "an argument would take several lines"),
            Self::AwkwardParameter => (Veto, "a parameter would be passed in a way that people avoid"),
            Self::ComputedArgument => (Veto, "each call would do a part of the work in an argument"),
            Self::UnrelatedResults => {
                (Veto, "the helper would return two values that have nothing in common")
            }
            Self::ManyGenerics => {
                (Veto, "the helper's generic parameters would be many, or named in each call")
            }
            Self::Unsafe => (Veto, "`unsafe` code would be parted from what makes it safe"),
            Self::RenamedParameter => (Lines(12), "the helper would copy a parameter to a variable"),
            Self::LongType => (Veto, "the helper's signature would spell out a long type"),
            Self::FunctionPointer => (Veto, "a call would go through a pointer to a function"),
            Self::ScatteredParts => (Veto, "a part of a function would move to another file"),
            Self::ShortPart => (Veto, "the copies are short enough to read in place"),
            Self::Leftover => (Veto, "the same statement would be left beside each call"),
            Self::HandedBack => (Veto, "a value would be passed to the helper only to come back"),
            Self::OutParameter => (Veto, "the helper would fill a collection, and not return a result"),
            Self::OneBinding => (Veto, "the helper would only wrap one expression"),
            Self::Forwarders => {
                (Veto, "one of these functions could call or inherit the other, with no third")
            }
            Self::RepeatedImport => (Veto, "the helper would repeat an import that its callers make"),
            Self::ConstantResult => (Veto, "the helper would always return the same value"),
            Self::VagueParameter => (Veto, "the code suggests no good name for a parameter"),
            Self::RaggedEdge => (Lines(12), "the helper would start or end in the middle of a step"),
            Self::Delegation => (Lines(8), "the helper would have to be a generator"),
            Self::FormatString => (Lines(8), "a format string would be parted from its values"),
            Self::Sibling => (Lines(4), "one function would call another that only happens to do the same"),
            Self::StrayComment => (Lines(8), "a comment would be parted from its code"),
            Self::VagueName => (Lines(4), "the code suggests no name for the helper (--name gives one)"),
            Self::HiddenEnd => (Lines(6), "the calls would not show that they never return"),
            Self::OtherModule => (Lines(3), "one module would import a helper from another"),
            Self::OnlyAlike => (Lines(2), "the copies are only alike"),
            Self::ManyParameters => (Lines(4), "the helper would take many parameters"),
            Self::SecondDifference => (Lines(2), "the copies differ in 2 places"),
            Self::SecondResult => (Lines(1), "the helper would return 2 values"),
            Self::EarlyReturn => (Lines(1), "each call would have to ask whether to return"),
            Self::PartialName => {
                (Lines(1), "the code suggests no good name for the helper (--name gives one)")
            }
        }
    }

    /// Those of some drawbacks that hold.
    pub fn holding(all: impl IntoIterator<Item = (Self, bool)>) -> Vec<Self> {
        all.into_iter().filter_map(|(drawback, holds)| holds.then_some(drawback)).collect()
    }
}
