//! What the analyses must know about a language and its standard library. Each frontend gives it as
//! data, so that no analysis names a language. A property is named for what it is.

use super::expr::Kind;
use super::inlining::Inlining;
use super::library::{Library, Query};

/// What [`Kind::None`] is, with its spelling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Null {
    /// A value that any variable may hold.
    Value(&'static str),
    /// A variant of one standard enum.
    Variant(&'static str),
}

#[derive(Debug)]
pub struct Semantics {
    /// `x = 1` and `x += 1` can be used as expressions, whose value is the new one of `x`.
    pub assignment_has_value: bool,
    /// Whether a node of this kind can raise, and so gets an edge to the handlers around it.
    pub may_raise: fn(Kind) -> bool,
    /// Nothing checks, before the code runs, that a variable is assigned before it is read.
    pub variables_may_be_unbound: bool,
    /// A declaration makes a new variable, which ends with its block.
    pub variables_are_block_scoped: bool,
    /// A function that a block declares exists from the start of that block, even if it is written after a `return`.
    pub hoists_functions: bool,
    /// A function without a result gives null, and so does an `if` without an `else`. The second shapes graphs.
    pub nothing_is_null: bool,
    /// Using a value can move it.
    pub values_move: bool,
    /// A value changes only through a variable or a borrow that is declared mutable, never through an alias.
    pub mutation_is_exclusive: bool,
    /// A compiler checks the types, so a declared type can be trusted, and a variable keeps its type.
    pub types_are_enforced: bool,
    /// A condition may be any value, such as a list, and not only a boolean.
    pub has_truthiness: bool,
    /// `true` equals 1, and `false` equals 0.
    pub booleans_are_integers: bool,
    /// Reading a field may run code.
    pub has_properties: bool,
    /// A call to a method may run a subclass's version of it.
    pub methods_can_be_overridden: bool,
    /// An enum is a class whose members are objects, so code may add members or make them equal other values.
    pub enums_are_classes: bool,
    /// A pattern such as `Point(x, y)` tests for a class and its subclasses, and not for one variant.
    pub patterns_test_classes: bool,
    /// An array's length can be part of its type.
    pub has_fixed_length_arrays: bool,
    /// A variable or a field can be passed by reference.
    pub has_borrows: bool,
    /// What a [`Kind::With`] enters may swallow an exception.
    pub contexts_may_suppress: bool,
    /// A `goto` runs the `finally` bodies, and leaves the contexts, that it jumps out of.
    pub goto_runs_cleanups: bool,
    /// Every integer type has a width, even where that is not known.
    pub integers_are_bounded: bool,
    /// `/` on integers gives an integer, rounded towards zero. Otherwise `//` does, rounded down.
    pub integer_division_truncates: bool,
    /// A pattern that is null or a boolean matches just that value, and none that equals it.
    pub constant_patterns_test_identity: bool,
    /// The label of an arm may be any expression, which can raise and have control flow.
    pub patterns_are_expressions: bool,
    /// When an arm's guard fails, it is tried again with what the pattern's next alternative binds.
    pub guard_is_tried_for_each_alternative: bool,
    /// Its types and patterns are described well enough for match analysis.
    pub has_match_analysis: bool,
    pub null: Null,
    /// Present if every value belongs to a class, for which the code can test.
    pub classes: Option<Classes>,
    pub names: Naming,
    pub notation: Notation,
    pub library: Library,
    pub inlining: Inlining,
}

/// A language's built-in classes, by name.
#[derive(Debug)]
pub struct Classes {
    /// The function that tests whether a value belongs to a class.
    pub instance_test: &'static str,
    /// The method that gives a new value its fields.
    pub initialiser: &'static str,
    /// The method that runs once a value has been made from its fields.
    pub post_initialiser: &'static str,
    /// What a class method calls its class.
    pub own_class: &'static str,
    /// The function, and the field, that give a value's class.
    pub class_of: [&'static str; 2],
    /// The function through which a method calls that of its base.
    pub parent: &'static str,
    /// The function and the field that give the table of all the fields of a value.
    pub field_table: [&'static str; 2],
    /// The base of the classes to which any value belongs that has their members.
    pub structural_base: &'static str,
    /// Whether a member of this name is another one in each class that has it.
    pub is_private: fn(&str) -> bool,
    /// The methods that say whether a value is true.
    pub deciding_truth: &'static [&'static str],
    /// The base of the classes that are nothing but their fields.
    pub record_base: &'static str,
    /// The class of all values.
    pub root: &'static str,
    /// The class of all that can be raised.
    pub exception: &'static str,
    /// The base of the enums whose members equal nothing but themselves.
    pub plain_enum: &'static str,
    /// The classes whose values can equal each other's, as `1.0` equals `1`.
    pub numbers: &'static [&'static str],
    /// Other classes whose values can equal a literal of another class.
    pub equal_to_literals: &'static [&'static str],
    /// Each class with the one that it derives from.
    pub bases: &'static [(&'static str, &'static str)],
    /// Base classes that bring neither a layout nor a say in what counts as an instance.
    pub marker_bases: &'static [&'static str],
}

/// How names are formed, and what their form suggests.
#[derive(Debug)]
pub struct Naming {
    /// What joins the parts of a qualified name.
    pub separator: &'static str,
    /// What joins them in the source, if that is something else.
    pub path_mark: Option<&'static str>,
    /// What stands between an object and its field.
    pub field_mark: &'static str,
    /// A qualified name is written as a chain of fields, so `a.b` may be either.
    pub paths_are_fields: bool,
    /// What opens the arguments of a generic type.
    pub type_arguments: char,
    /// What a method calls its receiver.
    pub receiver: &'static str,
    /// What a method calls its own type.
    pub own_type: &'static str,
    /// The first parts of a path that stay within the file's own package.
    pub own_package: &'static [&'static str],
    /// The first parts of a path that lead to the standard library.
    pub standard_packages: &'static [&'static str],
    /// The folder, with its `/`, in which a package keeps its code.
    pub source_folder: &'static str,
    /// It is common to import all of a module, so a file may use a type of its package without naming it in an import.
    pub has_glob_imports: bool,
    /// A path that starts with a module's name means a module of the file's own package.
    pub qualified_paths_stay_in_package: bool,
    /// The name by which code refers to the module or package in a folder.
    pub module_of_folder: fn(&str) -> String,
    /// Whether a variable's name says that it is unused on purpose.
    pub is_like_unused: fn(&str) -> bool,
    /// Whether a name that is bound elsewhere is spelt as a variable would be. Fingerprints depend on it.
    pub is_like_variable: fn(&str) -> bool,
    pub is_like_constant: fn(&str) -> bool,
    /// Whether an unknown name in a pattern can be taken for an enum's variant.
    pub is_like_variant: fn(&str) -> bool,
    /// Whether a method's name suggests a question that has the same answer each time.
    pub is_like_predicate: fn(&str) -> bool,
    /// Whether a method or a macro of this name is written alike wherever it is needed: an assertion, or a warning of deprecation.
    pub is_routine: fn(&str) -> bool,
    /// The name that some words make.
    pub compound: fn(&[&str]) -> String,
    /// The names that a string literal may have as fields to fill in.
    pub format_fields: fn(&str) -> Vec<&str>,
}

/// How values and types are written in messages and in advice.
#[derive(Debug)]
pub struct Notation {
    /// False, and then true.
    pub booleans: [&'static str; 2],
    /// What comes before the quotes of a literal of bytes.
    pub bytes_prefix: &'static str,
    /// What stands between a field's name and its value, in a pattern or a constructor.
    pub field_separator: &'static str,
    /// A value of a named type, given some of its fields with their values.
    pub partial_record: fn(&str, &[String]) -> String,
    /// Any sequence of this length.
    pub any_sequence: fn(i128) -> String,
    /// The parts of a tuple are `pair.0`, and not `pair[0]`.
    pub tuple_parts_are_fields: bool,
}

impl Semantics {
    pub fn has_classes(&self) -> bool {
        self.classes.is_some()
    }

    pub fn is_instance_test(&self, function: &str) -> bool {
        self.classes.as_ref().is_some_and(|classes| classes.instance_test == function)
    }

    /// Whether a built-in function only looks at its arguments.
    pub fn is_pure_function(&self, function: &str) -> bool {
        self.is_instance_test(function)
            || matches!(self.library.length, Some(Query::Function(name)) if name == function)
    }
}

impl Naming {
    pub fn first_part<'a>(&self, name: &'a str) -> &'a str {
        name.split(self.separator).next().unwrap_or(name)
    }

    /// A qualified name without its qualifiers.
    pub fn last_part<'a>(&self, name: &'a str) -> &'a str {
        name.rsplit(self.separator).next().unwrap_or(name)
    }

    /// The part before the last.
    pub fn qualifier<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.rsplit(self.separator).nth(1)
    }

    pub fn is_qualified(&self, name: &str) -> bool {
        name.contains(self.separator)
    }
}
