//! What a test asks, where that is simple to say.

use serde::Serialize;

use super::graph::Block;
use super::{BlockKind, Label, Terminator};
use crate::ir::{File, Kind, Op};

/// What is known about a value along one edge of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum TestKind {
    Truthy,
    Falsy,
    None,
    NotNone,
    TypeIs,
    TypeIsNot,
    LoopLimit,
}

pub fn classify(file: &File, block: &Block, label: Label) -> Option<TestKind> {
    use TestKind::*;
    let null_tests = &file.semantics.library.null_tests;
    let (holds, fails) = match block.terminator {
        Terminator::Next(_) => (LoopLimit, LoopLimit),
        Terminator::Handler { .. } => (TypeIs, TypeIsNot),
        Terminator::Case { pattern, .. } => match file.kind(pattern) {
            Kind::None => (None, NotNone),
            Kind::Construct(_) => (TypeIs, TypeIsNot),
            _ => return Option::None,
        },
        Terminator::Test(test) => match file.view(test) {
            (Kind::Var(_) | Kind::Field(_), _) => (Truthy, Falsy),
            (Kind::Binary(Op::Is | Op::Equal), &[_, right]) if file.kind(right) == Kind::None => {
                (None, NotNone)
            }
            (Kind::Method(name), [_])
                if let Some(&(_, if_null)) =
                    null_tests.iter().find(|(test, _)| *test == file.names.text(name)) =>
            {
                if if_null {
                    (None, NotNone)
                } else {
                    (NotNone, None)
                }
            }
            (Kind::Call, &[callee, _, _])
                if file.free_name(callee).is_some_and(|name| file.semantics.is_instance_test(name)) =>
            {
                (TypeIs, TypeIsNot)
            }
            (Kind::Binary(Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual), _)
                if block.kind == BlockKind::LoopHeader =>
            {
                (LoopLimit, LoopLimit)
            }
            _ => return Option::None,
        },
        _ => return Option::None,
    };
    match label {
        Label::True | Label::Match | Label::Item => Some(holds),
        Label::False | Label::NoMatch | Label::Done => Some(fails),
        _ => Option::None,
    }
}
