//! Walks a function and finds its chains: matches, if chains, and lists of handlers. Each comes with its
//! path condition, which is what the tests on the way to it have shown.
//!
//! ```text
//! def f(n: int):
//!     if n < 0: return
//!     if n == 0: ...      # the path condition is `n >= 0`, so these two arms are exhaustive
//!     elif n > 0: ...
//! ```

use super::terms::{Case, TermId};
use super::translate::{Binding, Translator};
use crate::ir::{Builtin, ExprId, File, Kind, Span, deeper};
use crate::prove::catalog::Literal;
use crate::prove::prefilter::is_chain;
use crate::prove::solver::{Formula, TRUE};
use crate::prove::translation::{Arm, Engine, arms_of};
use crate::prove::types::{Class, Type};
use crate::prove::verdicts::Construct;

/// Only the latest facts of a path are kept, which bounds the work for each chain.
const MAX_FACTS: usize = 48;

pub struct Alternative {
    /// Its pattern or its condition.
    pub span: Span,
    /// When that holds, with the guard.
    pub holds: Formula,
    pub is_catch_all: bool,
}

/// A chain as formulas.
pub struct Question {
    pub construct: Construct,
    pub expr: ExprId,
    pub subject: Option<TermId>,
    pub arms: Vec<Alternative>,
    pub path: Vec<Formula>,
}

/// Whether a branch ends as one does that never comes back, such as with `parser.error(..)` or a `return` in a `with`.
/// Proofs take it to go on, and a witness keeps out of it.
fn may_stop(file: &File, branch: ExprId) -> bool {
    deeper(|| match file.view(branch) {
        (Kind::Block { .. }, &[.., last]) => may_stop(file, last),
        (Kind::If | Kind::Match { .. }, _) => {
            arms_of(file, branch).iter().any(|arm| may_stop(file, arm.body))
        }
        (Kind::Call | Kind::Method(_), _) => true,
        (Kind::With { .. } | Kind::Try | Kind::For { .. } | Kind::While { .. }, _) => {
            file.descendants(branch).any(|node| matches!(file.kind(node), Kind::Return | Kind::Raise))
        }
        _ => false,
    })
}

/// The chains in a function's body.
pub fn questions_in(translator: &mut Translator, body: ExprId) -> Vec<Question> {
    let mut walker = Walker { translator, path: Vec::new(), questions: Vec::new() };
    walker.visit(body);
    walker.questions
}

struct Walker<'a, 'b> {
    translator: &'b mut Translator<'a>,
    path: Vec<Formula>,
    questions: Vec<Question>,
}

impl Walker<'_, '_> {
    fn test(&mut self, condition: ExprId) -> Formula {
        self.nested(condition);
        self.translator.opened = 0;
        self.translator.condition(condition)
    }

    /// Looks for chains inside an expression, where the order of evaluation is not followed.
    fn nested(&mut self, expr: ExprId) {
        if self.translator.file.expr(expr).has_control {
            self.apart(|this| {
                this.translator.evaluate_for_effect(expr);
                this.visit(expr);
            });
        }
    }

    /// Runs `visit`, and then takes back what it learnt and what it changed.
    fn apart<T>(&mut self, visit: impl FnOnce(&mut Self) -> T) -> T {
        let (facts, epoch, bindings) =
            (self.path.len(), self.translator.epoch, self.translator.bindings.clone());
        let result = visit(self);
        self.path.truncate(facts);
        (self.translator.epoch, self.translator.bindings) = (epoch, bindings);
        result
    }

    /// Says whether control may go on after `expr`.
    fn visit(&mut self, expr: ExprId) -> bool {
        deeper(|| self.step(expr))
    }

    fn step(&mut self, expr: ExprId) -> bool {
        let file = self.translator.file;
        match file.view(expr) {
            (Kind::Block { .. }, statements) => {
                let mut goes_on = true;
                for &statement in statements {
                    if file.conditional.contains(&file.span(statement)) {
                        self.apart(|this| this.visit(statement));
                        self.translator.evaluate_for_effect(statement);
                    } else {
                        goes_on &= self.visit(statement);
                    }
                }
                return goes_on;
            }
            (Kind::If, _) => return self.chain(expr, None),
            (Kind::Match { .. }, &[subject, _, ..]) => {
                self.nested(subject);
                let subject = self.translator.subject(subject);
                return self.chain(expr, Some(subject));
            }
            (Kind::Assert, [condition, ..]) => {
                let holds = self.test(*condition);
                self.path.push(holds);
            }
            (Kind::LetElse, &[pattern, value, otherwise]) => {
                self.nested(value);
                let subject = self.translator.subject(value);
                self.apart(|this| this.visit(otherwise));
                let holds = self.translator.matches(subject, pattern);
                self.path.push(holds);
            }
            (Kind::Assign, &[target, value]) => {
                let keeps_type = self.keeps_type(target, value);
                self.visit(value);
                self.translator.evaluate_for_effect(target);
                if let Kind::Bind(symbol) = file.kind(target) {
                    let version = Binding::Version(self.translator.clock, keeps_type);
                    self.translator.bindings.insert(symbol, version);
                } else {
                    self.translator.pass_time();
                }
            }
            (Kind::Return | Kind::Raise | Kind::Break { .. } | Kind::Continue { .. }, parts) => {
                parts.iter().for_each(|&part| _ = self.visit(part));
                return false;
            }
            (kind, parts) => {
                // A loop may have run before, and a handler or a closure may run at any point.
                self.translator.evaluate_for_effect(expr);
                if file.expr(expr).has_control {
                    self.apart(|this| this.construct(expr, kind, parts));
                }
                if file.expr(expr).hoisted {
                    self.translator.evaluate_for_effect(expr);
                }
            }
        }
        true
    }

    fn construct(&mut self, expr: ExprId, kind: Kind, parts: &[ExprId]) {
        match (kind, parts) {
            (Kind::While { .. }, &[condition, body, otherwise]) => {
                self.apart(|this| this.visit(otherwise));
                let holds = self.test(condition);
                self.path.push(holds);
                self.visit(body);
                return;
            }
            (Kind::Region { .. }, _) => {
                let outer = std::mem::take(&mut self.path);
                self.translator.pass_time();
                parts.iter().for_each(|&part| _ = self.visit(part));
                self.path = outer;
                return;
            }
            (Kind::Try, [_, _, _, handlers @ ..]) if handlers.len() > 1 => self.handlers(expr, handlers),
            _ => {}
        }
        for &part in parts {
            self.apart(|this| this.visit(part));
        }
    }

    /// Whether an assignment leaves a variable with the type that it was declared with.
    fn keeps_type(&mut self, target: ExprId, value: ExprId) -> bool {
        let (file, translator) = (self.translator.file, &mut *self.translator);
        let Kind::Bind(symbol) = file.kind(target) else { return false };
        if file.semantics.types_are_enforced || file.symbol(symbol).declaration == file.span(target) {
            return true;
        }
        let declared = translator.declared_type(symbol);
        match (file.kind(value), declared.builtin()) {
            _ if declared == Type::Unknown => false,
            (Kind::Var(_), _) => {
                let term = translator.term(value);
                translator.world.info(term).declared == declared
            }
            (_, Some(Builtin::Integer(..))) => matches!(Literal::of(file, value), Some(Literal::Integer(_))),
            _ => false,
        }
    }

    /// Visits a branch under its condition. Says whether control may go on after it.
    fn branch(&mut self, taken: Formula, body: ExprId) -> bool {
        self.apart(|this| {
            this.path.push(taken);
            this.visit(body)
        })
    }

    /// After a chain, one of the branches that go on was taken, and has had its effects.
    fn rejoin(&mut self, ways_on: Vec<(Formula, Option<ExprId>)>) -> bool {
        let each = ways_on.iter().map(|&(taken, body)| {
            body.into_iter().for_each(|body| self.translator.evaluate_for_effect(body));
            let (file, world) = (self.translator.file, &mut self.translator.world);
            let goes_on = if body.is_some_and(|body| may_stop(file, body)) { world.unknown() } else { TRUE };
            world.formulas.all([taken, goes_on])
        });
        let each = Vec::from_iter(each);
        let taken = self.translator.world.formulas.any(each);
        self.path.push(taken);
        !ways_on.is_empty()
    }

    /// When an arm's whole test holds. It binds the names of its pattern.
    fn passes(&mut self, subject: Option<TermId>, arm: Arm) -> Formula {
        let is_compiled = if arm.is_conditional { self.translator.world.unknown() } else { TRUE };
        let fits =
            subject.zip(arm.pattern).map(|(subject, pattern)| self.translator.matches(subject, pattern));
        let holds = arm.test.map(|test| self.test(test));
        self.translator.world.formulas.all([is_compiled].into_iter().chain(fits).chain(holds))
    }

    /// A match on `subject`, or else an if chain. Says whether control may go on after it.
    fn chain(&mut self, expr: ExprId, subject: Option<TermId>) -> bool {
        let file = self.translator.file;
        let mut arms = Vec::new();
        let mut ways_on = Vec::new();
        let mut none_yet = TRUE;
        for arm in arms_of(file, expr) {
            let holds = self.passes(subject, arm);
            let formulas = &mut self.translator.world.formulas;
            let taken = formulas.all([none_yet, holds]);
            none_yet = formulas.without(none_yet, holds);
            ways_on.extend(self.branch(taken, arm.body).then_some((taken, Some(arm.body))));
            let span = file.span(arm.pattern.or(arm.test).unwrap_or(arm.body));
            arms.push(Alternative { span, holds, is_catch_all: arm.is_catch_all(file) });
            // The names that an arm binds mean nothing to the next.
            arm.pattern.into_iter().for_each(|pattern| self.translator.unbind(pattern));
        }
        let (construct, is_total) = match file.kind(expr) {
            Kind::Match { total } => (Construct::Match, total),
            _ => (Construct::If, arms.last().is_some_and(|last| last.is_catch_all)),
        };
        ways_on.extend((!is_total).then_some((none_yet, None)));
        if is_chain(file, expr) {
            let path = self.path[self.path.len().saturating_sub(MAX_FACTS)..].to_vec();
            self.questions.push(Question { construct, expr, subject, arms, path });
        }
        self.rejoin(ways_on)
    }

    fn handlers(&mut self, expr: ExprId, handlers: &[ExprId]) {
        let (file, translator) = (self.translator.file, &mut *self.translator);
        let error = translator.world.fresh("the exception".to_owned(), Type::Unknown, true);
        let exception = file.semantics.classes.as_ref().map(|classes| Class::Builtin(classes.exception));
        let is_exception = exception.map(|class| translator.world.ask(error, Case::Instance(class)));
        let arms = handlers.iter().map(|&handler| match file.present(file.children(handler)[0]) {
            Some(caught) => Alternative {
                span: file.span(caught),
                holds: translator.is_instance(error, caught),
                is_catch_all: false,
            },
            None => Alternative { span: file.span(handler), holds: TRUE, is_catch_all: true },
        });
        self.questions.push(Question {
            construct: Construct::Except,
            expr,
            subject: Some(error),
            arms: arms.collect(),
            path: Vec::from_iter(is_exception),
        });
    }
}
