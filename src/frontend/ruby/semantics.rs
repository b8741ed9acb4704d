//! What the analyses know of Ruby, its standard library and its idioms.

use crate::frontend::conventions;
use crate::frontend::driver::{Guard, PLAIN, guard};
use crate::ir::{ExprId, File, Inlining, Kind, Library, NameList, Naming, Null, Semantics};

pub static RUBY: Semantics = Semantics {
    variables_are_block_scoped: false,
    types_are_enforced: false,
    nothing_is_null: true,
    has_truthiness: true,
    null: Null::Value("nil"),
    names: Naming {
        receiver: "self",
        path_mark: Some("::"),
        source_folder: "lib/",
        is_like_predicate: |name| name.ends_with('?'),
        is_routine: |name| {
            conventions::starts_with_assert(name)
                || name.starts_with("refute")
                || matches!(name, "to" | "not_to" | "to_not" | "should" | "should_not")
        },
        format_fields: conventions::braced_fields,
        ..PLAIN.names
    },
    library: Library {
        everyday_names: "\
        << ArgumentError Array File Hash Integer StandardError String Symbol all? any? args blank? block block_given? call class \
        compact delete dig dup each each_with_index empty? fetch find first flatten freeze gsub include? inspect is_a? join key \
        key? keys last length map merge message name new nil? options params present? puts reject respond_to? select self send \
        size sort split start_with? strip sub super to_a to_h to_i to_s to_sym uniq value values yield",
        null_tests: &[("nil?", true)],
        diverging: &["abort", "exit", "throw"],
        reading_locals: &["binding", "eval", "super"],
        ..Library::EMPTY
    },
    inlining: INLINING,
    ..PLAIN
};

const INLINING: Inlining = Inlining {
    constructors_run_code: true,
    members_are_in_scope: true,
    pure_calls: NameList(
        "blank? class downcase empty? end_with? first include? is_a? key? kind_of? last length nil? present? respond_to? size \
        start_with? strip to_f to_i to_s to_sym upcase zero?",
    ),
    making_calls: NameList("dup"),
    tied_to_function: NameList(
        "__callee__ __method__ block_given? caller caller_locations last_match $~ $& $1 $2 $3 $4 $_",
    ),
    converting_calls: NameList("to_f to_i to_s to_sym"),
    ..Inlining::PLAIN
};

/// `return unless order`, `next if line.empty?` and `raise ArgumentError, "..." if name.nil?`.
pub fn idiom(file: &File, statement: ExprId) -> Option<ExprId> {
    let Guard { condition, branch, exit } = guard(file, statement)?;
    let gives_little = file.kind(exit) == Kind::Raise
        || file.children(exit).iter().all(|&value| file.children(value).is_empty());
    (file.children(branch).len() == 1 && gives_little && tests_presence(file, condition)).then_some(statement)
}

fn tests_presence(file: &File, condition: ExprId) -> bool {
    let is_name = |node| matches!(file.view(node), (Kind::Var(_), _) | (Kind::Call, [_]));
    let test = if let (Kind::Not, &[operand]) = file.view(condition) { operand } else { condition };
    match file.view(test) {
        (Kind::Method(name), &[object]) => {
            is_name(object) && matches!(file.names.text(name), "nil?" | "empty?" | "blank?" | "present?")
        }
        _ => test != condition && is_name(test),
    }
}

pub fn is_import(file: &File, statement: ExprId) -> bool {
    file.kind(statement) == Kind::Call
        && matches!(file.called_name(statement), Some("require" | "require_relative"))
}
