//! What the analyses know of C++, its standard library and its idioms.

use crate::frontend::c_family;
use crate::frontend::driver::{Guard, PLAIN, guard};
use crate::ir::{ExprId, File, Inlining, Kind, Library, NameList, Naming, Null, Op, Semantics};

pub static CPP: Semantics = Semantics {
    may_raise: |kind| matches!(kind, Kind::Call | Kind::Method(_) | Kind::Construct(_) | Kind::Await),
    has_truthiness: true,
    booleans_are_integers: true,
    null: Null::Value("nullptr"),
    names: Naming {
        separator: "::",
        paths_are_fields: false,
        standard_packages: &["std"],
        // A name that is no local variable is a member, a constant or a function.
        is_like_variable: |_| false,
        is_routine: is_assertion,
        ..PLAIN.names
    },
    library: Library {
        everyday_names: "\
        QString String abort add append assert at back begin bool c_str cerr char clear contains count cout data double \
        emplace_back empty end endl erase find first float front get insert int isEmpty length make_pair make_shared \
        make_unique map max memcpy memset min name optional pair push_back reserve reset resize result second set \
        shared_ptr size size_t string string_view substr this to_string type unique_ptr unordered_map unsigned value vector void",
        diverging: &[
            "exit",
            "_exit",
            "_Exit",
            "abort",
            "longjmp",
            "rethrow_exception",
            "terminate",
            "unreachable",
        ],
        ..Library::EMPTY
    },
    inlining: INLINING,
    ..PLAIN
};

const INLINING: Inlining = Inlining {
    constructors_run_code: true,
    members_are_in_scope: true,
    sharing_marks: &['*', '[', '&'],
    pure_calls: NameList(
        "begin c_str contains data empty end isEmpty length max memcmp min size strcmp strlen strncmp",
    ),
    tied_to_function: NameList(
        "__FUNCTION__ __LINE__ __PRETTY_FUNCTION__ __func__ alloca co_await co_yield sender setjmp static",
    ),
    dropped_marks: NameList("& { throw; mutable thread_local volatile"),
    idle_words: NameList("auto std"),
    read_only_words: NameList("const"),
    formatting_calls: NameList("format fprintf print printf println snprintf sprintf"),
    ..c_family::semantics::INLINING
};

/// Those of the standard library and of the usual test frameworks.
fn is_assertion(name: &str) -> bool {
    let is_of_framework = [
        "EXPECT_",
        "REQUIRE",
        "CHECK",
        "BOOST_CHECK",
        "BOOST_REQUIRE",
        "BOOST_TEST",
        "QCOMPARE",
        "QVERIFY",
        "QTRY_",
    ]
    .iter()
    .any(|start| name.starts_with(start));
    is_of_framework || name.contains("assert") || name.contains("ASSERT")
}

/// An assertion, the test for self-assignment, and passing on an error as C does.
pub fn idiom(file: &File, statement: ExprId) -> Option<ExprId> {
    // `EXPECT_EQ(a, b) << "reason"`
    let shifted = |&node: &ExprId| match file.view(node) {
        (Kind::Binary(Op::ShiftLeft), &[left, _]) => Some(left),
        _ => None,
    };
    let first = std::iter::successors(Some(statement), shifted).last()?;
    if file.called_name(first).is_some_and(is_assertion) {
        return Some(statement);
    }
    let Guard { condition, exit, .. } = guard(file, statement)?;
    if compares_with_this(file, condition) {
        return Some(statement);
    }
    // An exception says what is wrong, which is logic.
    (file.kind(exit) != Kind::Raise).then(|| c_family::semantics::idiom(file, statement)).flatten()
}

fn compares_with_this(file: &File, condition: ExprId) -> bool {
    let (kind, sides) = file.view(condition);
    kind == Kind::Binary(Op::Equal) && sides.iter().any(|&side| file.free_name(side) == Some("this"))
}
