//! The arms of a match or of an if chain, in one form.

use crate::ir::{ExprId, File, Kind};

#[derive(Clone, Copy)]
pub struct Arm {
    pub pattern: Option<ExprId>,
    /// Its guard, or its condition.
    pub test: Option<ExprId>,
    pub body: ExprId,
    /// Conditional compilation may leave it out.
    pub is_conditional: bool,
}

impl Arm {
    /// Whether it has no test: it is an `else`, a `_` or a bare name.
    pub fn is_catch_all(self, file: &File) -> bool {
        self.test.is_none()
            && self.pattern.is_none_or(|pattern| matches!(file.kind(pattern), Kind::Wildcard | Kind::Bind(_)))
    }

    /// Whether it raises or asserts, as code does that guards against what should not happen.
    pub fn is_defence(self, file: &File) -> bool {
        file.descendants(self.body).any(|node| matches!(file.kind(node), Kind::Raise | Kind::Assert))
    }
}

/// Other nodes have none.
pub fn arms_of(file: &File, chain: ExprId) -> Vec<Arm> {
    let of_match = |&arm: &ExprId| {
        let &[pattern, guard, body] = file.children(arm).as_array()?;
        let is_conditional = file.conditional.contains(&file.span(arm));
        Some(Arm { pattern: Some(pattern), test: file.present(guard), body, is_conditional })
    };
    let of_if = |link: &[ExprId]| Arm {
        pattern: None,
        test: (link.len() == 2).then_some(link[0]),
        body: link[link.len() - 1],
        is_conditional: false,
    };
    match file.view(chain) {
        (Kind::Match { .. }, [_, arms @ ..]) => arms.iter().filter_map(of_match).collect(),
        (Kind::If | Kind::Select, parts) => parts.chunks(2).map(of_if).collect(),
        _ => Vec::new(),
    }
}

/// The conditions of an if chain, or the guards of a match.
pub fn tests_of(file: &File, chain: ExprId) -> impl Iterator<Item = ExprId> + use<> {
    arms_of(file, chain).into_iter().filter_map(|arm| arm.test)
}
