//! Typed indices into arenas.

/// Defines a typed index into an arena.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
        pub struct $name(u32);

        impl $name {
            pub(crate) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position in its arena, from 0.
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use index_type;

index_type! {
    /// A statement, expression, pattern or type.
    ExprId
}

index_type! {
    /// One binding of a name: a shadowing `let` has another id than the name it shadows.
    SymbolId
}
