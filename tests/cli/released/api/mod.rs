//! Every public item that has been released, used as another crate would use it. If this module
//! stops compiling, so does somebody's program: restore the item, and do not edit its line here.
//! Each release adds lines for what it makes public.
//!
//! Nothing here matches exhaustively or builds a struct, so fields and variants may be added.

/// Each type implements these traits. It also has `Send`, `Sync` and the other traits that the
/// compiler gives by itself, which a change to a private field can take away.
macro_rules! implements {
    ($($type:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn check<T>()
            where
                T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + $($bounds)+,
            {
            }
            $(check::<$type>();)+
        };
    };
}

/// Each struct has these public fields, with these types.
macro_rules! fields {
    ($($struct:ident { $($field:ident: $type:ty),+ $(,)? })+) => {
        $($(const _: fn($struct) -> $type = |$struct { $field, .. }| $field;)+)+
    };
}

/// Each enum has these variants, which hold nothing.
macro_rules! variants {
    ($($enum:ident { $($variant:ident),+ $(,)? })+) => {
        $($(const _: fn($enum) -> bool = |value| matches!(value, $enum::$variant);)+)+
    };
}

/// Each function or closure has this signature.
macro_rules! signatures {
    ($($function:expr => $signature:ty;)+) => {
        $(const _: $signature = $function;)+
    };
}

mod baseline;
mod flow;
mod graph;
mod report;
mod scan;
mod since_format_2;

/// Takes an iterator whose type has no name, and checks what a caller can do with it.
fn items<T>(iterator: impl Iterator<Item = T> + Send + Sync) -> Vec<T> {
    iterator.collect()
}
