//! What the analyses know of C#, its standard library and its idioms.

use crate::frontend::driver::{PLAIN, guard, is_null_test};
use crate::ir::{ExprId, File, Inlining, Kind, Library, NameList, Naming, Op, Semantics};

pub static CSHARP: Semantics = Semantics {
    may_raise: |kind| (PLAIN.may_raise)(kind) || matches!(kind, Kind::Cast(_)),
    hoists_functions: true,
    has_properties: true,
    has_borrows: true,
    names: Naming {
        // A name that is no local variable is a member or a type.
        is_like_variable: |_| false,
        is_routine: |name| name == "Assert" || name.starts_with("ThrowIf"),
        ..PLAIN.names
    },
    library: Library {
        everyday_names: "\
        Add Any Append ArgumentException ArgumentNullException ArgumentOutOfRangeException Array Assert Clear \
        Console Contains ContainsKey Count Debug Dictionary Dispose Empty Equals Exception First FirstOrDefault Format \
        GetHashCode GetType HasValue Invoke InvalidOperationException IsNullOrEmpty IsNullOrWhiteSpace Key Length List \
        LogDebug LogError LogInformation LogWarning Math Max Min Name NotImplementedException NotSupportedException Remove \
        Select String StringBuilder StringComparison Substring Task ThrowIfNull ToArray ToList ToString TryGetValue Value \
        Where WriteLine _logger base byte char default int long nameof new string this typeof",
        diverging: &["Exit", "FailFast"],
        ..Library::EMPTY
    },
    inlining: Inlining {
        constructors_run_code: true,
        members_are_in_scope: true,
        returning_awaits: true,
        type_arguments_choose_code: true,
        pure_calls: NameList(
            "Contains ContainsKey EndsWith Equals Format GetType IsNullOrEmpty IsNullOrWhiteSpace StartsWith ToString",
        ),
        formatting_calls: NameList(
            "AppendFormat Format LogDebug LogError LogInformation LogTrace LogWarning WriteLine",
        ),
        tied_to_function: NameList("GetCurrentMethod StackFrame StackTrace field"),
        number_types: NameList(
            "byte char decimal double float int long nint nuint sbyte short uint ulong ushort",
        ),
        dropped_marks: NameList("ConfigureAwait checked throw; unchecked"),
        idle_words: NameList("and async await nameof not or var when yield"),
        converting_calls: NameList("AsSpan ToArray ToList"),
        ..Inlining::PLAIN
    },
    ..PLAIN
};

/// The checks of arguments, in all their forms, and the tests with which `Equals` opens.
pub fn idiom(file: &File, statement: ExprId) -> Option<ExprId> {
    if let Some(guard) = guard(file, statement).filter(|guard| file.children(guard.branch).len() == 1) {
        let is_idiom = match file.view(guard.exit) {
            (Kind::Raise, &[error]) => rejects_argument(file, error) || is_null_test(file, guard.condition),
            (Kind::Return, answer) if answer.iter().all(|&answer| is_plain_answer(file, answer)) => {
                is_about_presence(file, guard.condition)
            }
            _ => false,
        };
        return is_idiom.then_some(statement);
    }
    match file.view(statement) {
        // `size = wanted ?? throw new ArgumentNullException(nameof(wanted))`
        (Kind::Assign, &[_, value]) if let (Kind::Coalesce, &[_, otherwise]) = file.view(value) => {
            matches!(file.view(otherwise), (Kind::Raise, &[error]) if rejects_argument(file, error))
                .then_some(otherwise)
        }
        _ => file.called_name(statement).is_some_and(|name| name.starts_with("ThrowIf")).then_some(statement),
    }
}

fn rejects_argument(file: &File, error: ExprId) -> bool {
    let Kind::Construct(name) = file.kind(error) else { return false };
    matches!(
        file.names.text(name),
        "ArgumentException"
            | "ArgumentNullException"
            | "ArgumentOutOfRangeException"
            | "ObjectDisposedException"
    )
}

fn is_plain_answer(file: &File, answer: ExprId) -> bool {
    matches!(file.kind(answer), Kind::Bool(_) | Kind::None)
}

/// Whether a condition asks only whether a value is there, of the right type, or the same object.
fn is_about_presence(file: &File, condition: ExprId) -> bool {
    let test = if let (Kind::Not, &[operand]) = file.view(condition) { operand } else { condition };
    is_null_test(file, condition)
        || file.kind(test) == Kind::Binary(Op::InstanceOf)
        || matches!(file.called_name(test), Some("ReferenceEquals" | "IsNullOrEmpty" | "IsNullOrWhiteSpace"))
}
