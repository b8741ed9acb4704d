//! What the analyses must know about a language and its standard library. It is data, so that no
//! analysis names a language.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Boolean,
    /// With its least and its greatest value, where it has them.
    Integer(Option<i128>, Option<i128>),
    Character,
    Float,
    Text,
    Bytes,
    /// Of its first type argument.
    Sequence,
    Tuple,
    Mapping,
    /// Stands for its first type argument.
    Pointer,
    /// Its variants, each with the position of the type argument that it holds.
    Enum(&'static [(&'static str, Option<usize>)]),
    /// Nothing is known but that it cannot be combined with the other built-in types.
    Other,
}

#[derive(Debug)]
pub struct Semantics {
    /// An assignment has no value, using a value can move it, and a compiler has checked types and
    /// initialisation.
    pub ownership: bool,
    /// Types that are known to move.
    pub moving_types: &'static [&'static str],
    /// Types that move if an argument of theirs does.
    pub wrapper_types: &'static [&'static str],
    /// Types that are known to be copied.
    pub copied_types: &'static [&'static str],
    /// Functions of a type that give a value of that type.
    pub constructors: &'static [&'static str],
    /// Macros and methods, each with the type that it gives. `_` is what cannot be known.
    pub makers: &'static [(&'static str, &'static str)],
    /// Methods that take a receiver of any moving standard type by value.
    pub consuming_methods: &'static [&'static str],
    /// Macros that evaluate their arguments and then go on. Each has the number of arguments that
    /// it always evaluates, and whether it takes them by value.
    pub plain_macros: &'static [(&'static str, usize, bool)],
    /// Functions that never return.
    pub diverging: &'static [&'static str],
    /// Functions that can read any local variable, or see which function called them.
    pub introspecting: &'static [&'static str],
    /// Context managers that are there to swallow exceptions.
    pub suppressing: &'static [&'static str],
    /// What joins the parts of a qualified name.
    pub separator: &'static str,
    /// How `false` and `true` are written.
    pub booleans: [&'static str; 2],
    /// Built-in types, each with what match analysis knows of it.
    pub builtins: &'static [(&'static str, Builtin)],
    /// Built-in classes, each with the one that it derives from.
    pub bases: &'static [(&'static str, &'static str)],
    /// Types that have no values.
    pub uninhabited: &'static [&'static str],
    /// Base classes that bring neither a layout nor a say in what counts as an instance.
    pub marker_bases: &'static [&'static str],
    /// Methods that test for a variant, each with the variant and the answer if it is that one.
    pub variant_tests: &'static [(&'static str, &'static str, bool)],
}

impl Semantics {
    pub const NONE: Self = Self {
        ownership: false,
        moving_types: &[],
        wrapper_types: &[],
        copied_types: &[],
        constructors: &[],
        makers: &[],
        consuming_methods: &[],
        plain_macros: &[],
        diverging: &[],
        introspecting: &[],
        suppressing: &[],
        separator: ".",
        booleans: ["false", "true"],
        builtins: &[],
        bases: &[],
        uninhabited: &[],
        marker_bases: &[],
        variant_tests: &[],
    };
}

impl Default for &'static Semantics {
    fn default() -> Self {
        &Semantics::NONE
    }
}
