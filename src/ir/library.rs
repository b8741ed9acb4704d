//! What the analyses know of a language's standard library.

use super::expr::Op;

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

/// How something is asked of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    /// `name(value)`
    Function(&'static str),
    /// `value.name()`
    Method(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Least,
    Greatest,
    Absolute,
    /// The first value, held between the second and the third.
    Clamped,
    /// The result of this operator, held within the bounds of its type.
    Saturating(Op),
}

/// A frontend fills in what its language has, and takes the rest from [`Library::EMPTY`].
#[derive(Debug)]
pub struct Library {
    /// Built-in types, each with what match analysis knows of it. The type of a literal comes before others of its kind.
    pub builtins: &'static [(&'static str, Builtin)],
    /// The standard names that most code uses, so that two places say little by sharing one. Parted by spaces.
    pub everyday_names: &'static str,
    /// What any statement adds to a size. It is less where a language needs more statements to say the same.
    pub statement_worth: u8,
    /// Types that every value has.
    pub universal_types: &'static [&'static str],
    /// Types that have no values.
    pub uninhabited: &'static [&'static str],
    /// The constants of an integer type that hold its least and its greatest value.
    pub integer_limits: Option<[&'static str; 2]>,
    /// Gives the length of a sequence.
    pub length: Option<Query>,
    /// Says whether a sequence is empty.
    pub emptiness: Option<Query>,
    /// Methods that test for a variant, each with the variant and the answer if it is that one.
    pub variant_tests: &'static [(&'static str, &'static str, bool)],
    /// Methods that test for null, each with the answer if it is null.
    pub null_tests: &'static [(&'static str, bool)],
    /// Types that are known to move.
    pub moving_types: &'static [&'static str],
    /// The packages through which those can be named.
    pub moving_type_packages: &'static [&'static str],
    /// Types that move if an argument of theirs does.
    pub wrapper_types: &'static [&'static str],
    /// Types that are known to be copied.
    pub copied_types: &'static [&'static str],
    /// Functions of a type that give a value of that type.
    pub constructors: &'static [&'static str],
    /// Methods that give a value of their receiver's type.
    pub cloning_methods: &'static [&'static str],
    /// Macros and methods, each with the type that it gives. `_` is what cannot be known.
    pub makers: &'static [(&'static str, &'static str)],
    /// Methods that take a receiver of any moving standard type by value.
    pub consuming_methods: &'static [&'static str],
    /// Macros that evaluate their arguments and then go on. Each has the number of arguments that
    /// it always evaluates, and whether it takes them by value.
    pub plain_macros: &'static [(&'static str, usize, bool)],
    /// Functions that never return, by the last part of their names. The graph keeps its edges after them.
    pub diverging: &'static [&'static str],
    /// The modules that they come from. A proof does not go by a name alone.
    pub diverging_modules: &'static [&'static str],
    /// The operators that put a call off until the function returns.
    pub deferring: &'static [&'static str],
    /// Functions that can read any local variable of their caller.
    pub reading_locals: &'static [&'static str],
    /// Functions and methods that are done with a closure or a generator when they return.
    pub eager_callers: &'static [&'static str],
    /// Context managers that are there to swallow exceptions.
    pub suppressing: &'static [&'static str],
    /// Result types that say that a true result shows the argument's type, each with whether a false one shows the opposite.
    pub narrowing: &'static [(&'static str, bool)],
    /// The variants that are not passed on as failures.
    pub successes: &'static [&'static str],
    /// Functions that only print their arguments.
    pub printing_functions: &'static [&'static str],
    /// Macros that only print or format theirs.
    pub printing_macros: &'static [&'static str],
    pub arithmetic: &'static [(Query, Arithmetic)],
    /// Methods that give their receiver, or an equal value, in another wrapping.
    pub viewing_methods: &'static [&'static str],
    /// Methods that a pointer has itself, and does not pass on to what it points to.
    pub pointer_methods: &'static [&'static str],
    /// The ends of the names of the methods that change a number.
    pub assigning_methods: &'static [&'static str],
    /// Other methods that leave their receiver as it is.
    pub reading_methods: &'static [&'static str],
    /// Methods that give what a success holds, and otherwise fail.
    pub unwrapping_methods: &'static [&'static str],
    /// The method that gives what a success holds, and otherwise its argument.
    pub defaulting_method: Option<&'static str>,
    /// Without its extension, the file that makes its folder a package of the same name.
    pub package_file: Option<&'static str>,
    /// The function that counts from its first argument, or from zero, to just below its last.
    pub counting_function: Option<&'static str>,
    /// The method that goes through the elements of a sequence.
    pub iterating_method: Option<&'static str>,
    /// The method that says whether a range holds a value.
    pub membership_method: Option<&'static str>,
    /// The function of an integer type that takes a smaller one without loss.
    pub widening_function: Option<&'static str>,
    /// The macro that makes a sequence of its arguments.
    pub list_macro: Option<&'static str>,
    /// Functions and methods whose last arguments are a value, the name of a field, and what to set that to.
    pub setting_fields: &'static [&'static str],
    /// Functions and methods that copy a value, with other fields.
    pub copying_with_changes: &'static [&'static str],
    /// The method that says whether two values are equal.
    pub equality: Option<&'static str>,
    /// The method that gives what a value points to.
    pub dereference: Option<&'static str>,
    /// Letters, in either case, that show that a function may hold a mutable borrow, for its patterns to take apart.
    pub mutation_mark: Option<&'static str>,
    /// What the definition of a macro has where it uses an argument as the name of a field.
    pub given_field_mark: Option<&'static str>,
}

impl Library {
    pub const EMPTY: Self = Self {
        builtins: &[],
        everyday_names: "",
        statement_worth: 2,
        universal_types: &[],
        uninhabited: &[],
        integer_limits: None,
        length: None,
        emptiness: None,
        variant_tests: &[],
        null_tests: &[],
        moving_types: &[],
        moving_type_packages: &[],
        wrapper_types: &[],
        copied_types: &[],
        constructors: &[],
        cloning_methods: &[],
        makers: &[],
        consuming_methods: &[],
        plain_macros: &[],
        diverging: &[],
        diverging_modules: &[],
        deferring: &[],
        reading_locals: &[],
        eager_callers: &[],
        suppressing: &[],
        narrowing: &[],
        successes: &[],
        printing_functions: &[],
        printing_macros: &[],
        arithmetic: &[],
        viewing_methods: &[],
        pointer_methods: &[],
        assigning_methods: &[],
        reading_methods: &[],
        unwrapping_methods: &[],
        defaulting_method: None,
        package_file: None,
        counting_function: None,
        iterating_method: None,
        membership_method: None,
        widening_function: None,
        list_macro: None,
        setting_fields: &[],
        copying_with_changes: &[],
        equality: None,
        dereference: None,
        mutation_mark: None,
        given_field_mark: None,
    };

    pub fn is_everyday(&self, name: &str) -> bool {
        self.everyday_names.split_ascii_whitespace().any(|known| known == name)
    }

    /// Whether a method of this name leaves its receiver as it is.
    pub fn only_reads(&self, method: &str) -> bool {
        self.arithmetic.iter().any(|(query, _)| matches!(query, Query::Method(name) if *name == method))
            || self.viewing_methods.contains(&method)
            || self.reading_methods.contains(&method)
    }

    pub fn is_plain_macro(&self, name: &str) -> bool {
        self.plain_macros.iter().any(|&(plain, ..)| plain == name)
    }

    /// The first built-in type of this kind.
    pub fn name_of(&self, kind: Builtin) -> Option<&'static str> {
        self.builtins.iter().find(|(_, builtin)| *builtin == kind).map(|(name, _)| *name)
    }
}
