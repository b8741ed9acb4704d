//! What `verify` must know of a language to put a function's body in the place of its call.

/// Some names, parted by spaces.
#[derive(Clone, Copy, Debug)]
pub struct NameList(pub &'static str);

impl NameList {
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub fn has(self, name: &str) -> bool {
        self.0.split_ascii_whitespace().any(|known| known == name)
    }
}

/// A frontend fills in what its language has, and takes the rest from [`Inlining::PLAIN`]. A function or a method is listed by
/// the last part of its name.
#[derive(Debug)]
pub struct Inlining {
    /// Making a value of a class is a call.
    pub constructors_run_code: bool,
    /// A method reaches the fields and methods of its object by their bare names.
    pub members_are_in_scope: bool,
    /// `x += y` may change the value that `x` shares with other variables.
    pub updates_in_place: bool,
    /// A parameter's default is made once, and not for each call.
    pub defaults_are_shared: bool,
    /// A collection is false while it is empty.
    pub empty_is_false: bool,
    /// An `async` function that returns another's result gives what that one gives.
    pub returning_awaits: bool,
    /// A call's type arguments decide what it does.
    pub type_arguments_choose_code: bool,
    /// `object["key"]` is `object.key`, and a method that is taken from its object forgets that.
    pub objects_are_maps: bool,
    /// An array is copied when it is passed, unless the parameter is an alias.
    pub arrays_are_copied: bool,
    /// A record is copied when it is passed, unless its declaration has one of these marks.
    pub sharing_marks: &'static [char],
    /// Calls that only look at their arguments, so that it does not matter when or how often they run.
    pub pure_calls: NameList,
    /// Those that also make a new value each time, which code may go on to change.
    pub making_calls: NameList,
    /// Calls that fill in the fields of a format string with their other arguments.
    pub formatting_calls: NameList,
    /// Calls whose result is never null.
    pub never_null: NameList,
    /// Whether a name from outside a function is, by convention, that of a value that is never null.
    pub is_like_error: fn(&str) -> bool,
    /// Calls whose result holds on to something until its variable's block ends.
    pub holding_calls: NameList,
    /// Macros that leave the function with a failure.
    pub failing_macros: NameList,
    /// The variant that is passed on as a failure, and holds its reason.
    pub failure: NameList,
    /// The name of the value of a missing result, argument or member, where those may be missing.
    pub nothing: NameList,
    /// The attribute in which a component gets the children of its element.
    pub children: &'static str,

    /// Words and effects that mean something else in each function that has them, beside the library's `reading_locals`.
    pub tied_to_function: NameList,
    /// Free names that any call may change.
    pub volatile_names: NameList,
    /// The function that reads a field by its name.
    pub reading_field: NameList,
    /// Modifiers that wrap a function's body, as a decorator does.
    pub wrapping_modifiers: NameList,
    /// Tokens, or pairs of them, that decide what code does although the tree drops them. Where a language has any, the
    /// names that its tree drops are compared too.
    pub dropped_marks: NameList,
    /// Names that the tree drops and that say nothing, such as the one for an inferred type.
    pub idle_words: NameList,
    /// With one of these, nothing is changed through a reference, so that it is as good as a copy.
    pub read_only_words: NameList,
    /// The types of numbers, which the tree leaves out of declarations.
    pub number_types: NameList,
    /// Conversions and other calls that give much the same value in another type.
    pub converting_calls: NameList,
    /// Calls that do little but run the closure which they are given, so that other code may well do the same without them.
    pub running_calls: NameList,
}

impl Inlining {
    pub const PLAIN: Self = Self {
        constructors_run_code: false,
        members_are_in_scope: false,
        updates_in_place: false,
        defaults_are_shared: false,
        empty_is_false: false,
        returning_awaits: false,
        type_arguments_choose_code: false,
        objects_are_maps: false,
        arrays_are_copied: false,
        sharing_marks: &[],
        pure_calls: NameList(""),
        making_calls: NameList(""),
        formatting_calls: NameList(""),
        never_null: NameList(""),
        is_like_error: |_| false,
        holding_calls: NameList(""),
        failing_macros: NameList(""),
        failure: NameList(""),
        nothing: NameList(""),
        children: "",

        tied_to_function: NameList(""),
        volatile_names: NameList(""),
        reading_field: NameList(""),
        wrapping_modifiers: NameList(""),
        dropped_marks: NameList(""),
        idle_words: NameList(""),
        read_only_words: NameList(""),
        number_types: NameList(""),
        converting_calls: NameList(""),
        running_calls: NameList(""),
    };
}
