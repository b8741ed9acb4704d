//! The state of a translation: registers, labels, and the ways out of a scope.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::frame::Frame;
use crate::frontend::Parsed;
use crate::ir::{ExprId, File, Name, Semantics, Span, SymbolId};
use crate::verify::code::{Code, Instruction, Label, Register, Step, THROWN, UNCAUGHT};
use crate::verify::head::{Head, Way};
use crate::verify::routine::{NamedCall, Routine, Window};
use crate::verify::vocabulary::{Origin, Vocabulary};

/// Cleanups and helpers are written out wherever they run, so code can grow without bound.
const MAX_INSTRUCTIONS: usize = 60_000;

/// The function whose body is to take the place of a call in a file, if any.
pub type Callees<'a, 'b> = &'b dyn Fn(&'a Parsed, NamedCall<'a>) -> Option<Routine<'a>>;

pub struct Request<'a, 'b> {
    pub routine: Routine<'a>,
    /// The statements to compare, or else the whole function.
    pub window: Option<Window>,
    pub callees: Callees<'a, 'b>,
    /// The names under which the other side knows some of the parameters.
    pub renamed: &'b [(&'a str, &'a str)],
    /// How many of its parameters a call gives, if the others have their defaults.
    pub given: Option<usize>,
}

/// A call in the window whose helper took its place.
#[derive(Clone, Copy)]
pub struct Inlined<'a> {
    /// The call of the compared function through which it is reached.
    pub call: Span,
    pub helper: Routine<'a>,
}

pub struct Translation<'a> {
    pub code: Code,
    pub inlined: Vec<Inlined<'a>>,
    /// What keeps the code of the window from saying all that happens, each with the call that it concerns.
    pub doubts: Vec<(Option<Span>, String)>,
}

pub(super) enum Scope {
    /// A loop, a switch or a labelled block.
    Breakable {
        label: Option<Name>,
        takes_plain_break: bool,
        result: Register,
        end: Label,
        next: Option<Label>,
    },
    /// The body of a helper or a closure.
    Function {
        result: Register,
        end: Label,
    },
    /// Where an exception goes. Without `catches`, it is only passed on from there.
    Handler {
        label: Label,
        catches: bool,
    },
    /// The body of a handler, with the exception that it caught.
    Caught(Register),
    Cleanup(Cleanup),
    Window,
}

#[derive(Clone, Copy)]
pub(super) enum Cleanup {
    Finally(ExprId),
    /// Leaving a context, which this register holds.
    Context(Register),
}

pub(super) struct Translator<'a, 'b> {
    pub vocabulary: &'b mut Vocabulary<'a>,
    pub request: &'b Request<'a, 'b>,
    pub output: Translation<'a>,
    pub frames: Vec<Frame<'a>>,
    /// The one whose code is being translated.
    pub frame: usize,
    /// Each with its frame.
    pub scopes: Vec<(usize, Scope)>,
    pub registers: FxHashMap<(usize, SymbolId), Register>,
    /// The closures around the code, each by its frame and its span.
    pub closures: Vec<(usize, Span)>,
    /// The variables that closures have read or written so far.
    pub shared: BTreeSet<Register>,
    /// What the next instructions are said to come from.
    pub span: Span,
    pub call: Option<Span>,
}

/// `None` if the code is too long.
pub fn translate<'a>(request: &Request<'a, '_>, vocabulary: &mut Vocabulary<'a>) -> Option<Translation<'a>> {
    let function = request.routine.function;
    let mut this = Translator {
        vocabulary,
        request,
        output: Translation { code: Code::default(), inlined: Vec::new(), doubts: Vec::new() },
        frames: vec![Frame::new(request.routine)],
        frame: 0,
        scopes: Vec::new(),
        registers: FxHashMap::default(),
        closures: Vec::new(),
        shared: BTreeSet::new(),
        span: function.span,
        call: None,
    };
    assert_eq!((this.register(), this.label()), (THROWN, UNCAUGHT));
    this.place(UNCAUGHT);
    this.leave(Way::Raise, Some(THROWN), false);
    let start = this.here();
    if request.window.is_none() {
        this.scopes.push((0, Scope::Window));
    }
    this.own_parameters();
    let result = this.function_body();
    this.leave(Way::Return, Some(result), false);
    if request.window.is_none() {
        this.output.code.window = start..this.here();
    }
    (!this.is_too_long() && !this.output.code.window.is_empty()).then_some(this.output)
}

impl<'a> Translator<'a, '_> {
    pub fn routine(&self) -> Routine<'a> {
        self.frames[self.frame].routine
    }

    pub fn file(&self) -> &'a File {
        self.routine().file()
    }

    pub fn semantics(&self) -> &'static Semantics {
        self.vocabulary.semantics
    }

    /// A name of the current file, as the vocabulary has it.
    pub fn name(&mut self, name: Name) -> Name {
        let text = self.file().names.text(name);
        self.vocabulary.name(text)
    }

    pub fn is_too_long(&self) -> bool {
        self.here() > MAX_INSTRUCTIONS
    }

    pub fn here(&self) -> usize {
        self.output.code.instructions.len()
    }

    pub fn register(&mut self) -> Register {
        self.output.code.register_count += 1;
        Register::new(self.output.code.register_count - 1)
    }

    /// One that is never placed leads to [`UNCAUGHT`].
    pub fn label(&mut self) -> Label {
        self.output.code.labels.push(0);
        Label::new(self.output.code.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.output.code.labels[label.index()] = self.here();
    }

    pub fn emit(&mut self, step: Step) {
        let origin = Origin { parsed: self.routine().parsed, span: self.span, call: self.call };
        let origin = self.vocabulary.note(origin);
        self.output.code.instructions.push(Instruction { step, origin });
    }

    /// Runs `translate` with its instructions coming from a node.
    pub fn at<T>(&mut self, node: ExprId, translate: impl FnOnce(&mut Self) -> T) -> T {
        let span = self.file().span(node);
        let outer = std::mem::replace(&mut self.span, span);
        let result = crate::ir::deeper(|| translate(self));
        self.span = outer;
        result
    }

    pub fn in_frame<T>(&mut self, frame: usize, translate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame, frame);
        let span = self.span;
        if frame != outer {
            self.span = self.routine().function.span;
        }
        let result = translate(self);
        self.frame = outer;
        self.span = span;
        result
    }

    pub fn scoped<T>(&mut self, scope: Scope, translate: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push((self.frame, scope));
        let result = translate(self);
        self.scopes.pop();
        result
    }

    pub fn make(&mut self, head: Head, parts: &[Register]) -> Register {
        let to = self.register();
        self.emit(Step::Make { to, head, parts: parts.to_vec() });
        to
    }

    pub fn other(&mut self, description: &str, parts: &[Register]) -> Register {
        let name = self.vocabulary.name(description);
        self.make(Head::Other(name), parts)
    }

    pub fn object(&mut self, contents: Register) -> Register {
        self.make(Head::Object(0), &[contents])
    }

    /// The value of what has none.
    pub fn nothing(&mut self) -> Register {
        let head = if self.semantics().nothing_is_null { Head::Null } else { Head::Tuple };
        self.make(head, &[])
    }

    pub fn copy(&mut self, to: Register, from: Register) {
        self.emit(Step::Copy { to, from });
    }

    pub fn act(&mut self, what: Register) -> Register {
        let to = self.register();
        self.emit(Step::Act { to, what, aside: self.handler() });
        to
    }

    pub fn jump(&mut self, to: Label) {
        self.emit(Step::Jump(to));
    }

    /// Goes on if the value is true.
    pub fn require(&mut self, value: Register, otherwise: Label) {
        let then = self.label();
        self.emit(Step::Test { value, then, otherwise });
        self.place(then);
    }

    pub fn leave(&mut self, way: Way, value: Option<Register>, goes_on: bool) {
        let what = self.make(Head::Leave(way), value.as_slice());
        self.emit(Step::Leave { what, goes_on });
    }

    pub fn handler(&self) -> Label {
        let handler = |(_, scope): &(usize, Scope)| {
            if let Scope::Handler { label, .. } = scope { Some(*label) } else { None }
        };
        self.scopes.iter().rev().find_map(handler).unwrap_or(UNCAUGHT)
    }

    pub fn raise(&mut self, exception: Register) {
        self.copy(THROWN, exception);
        self.jump(self.handler());
    }

    pub fn is_in_window(&self) -> bool {
        self.scopes.iter().any(|(_, scope)| matches!(scope, Scope::Window))
    }

    pub fn doubt(&mut self, reason: String) {
        if self.is_in_window() {
            self.output.doubts.push((self.call, reason));
        }
    }

    /// Does what it takes to leave all scopes but the first `kept`.
    pub fn unwind(&mut self, kept: usize, way: Way, value: Option<Register>) {
        let mut left = Vec::new();
        while self.scopes.len() > kept {
            let Some((frame, scope)) = self.scopes.pop() else { break };
            match scope {
                Scope::Cleanup(cleanup) => self.in_frame(frame, |this| this.clean_up(cleanup)),
                Scope::Window => self.leave(way, value, true),
                _ => {}
            }
            left.push((frame, scope));
        }
        self.scopes.extend(left.into_iter().rev());
    }

    pub fn clean_up(&mut self, cleanup: Cleanup) {
        match cleanup {
            Cleanup::Finally(block) => self.statement(block),
            Cleanup::Context(context) => {
                let what = self.other("leave", &[context]);
                self.act(what);
            }
        }
    }

    /// Runs `translate` in a scope that an exception unwinds too, before it is passed on.
    pub fn passing_on<T>(&mut self, scope: Scope, translate: impl FnOnce(&mut Self) -> T) -> T {
        let handler = self.label();
        let end = self.label();
        let kept = self.scopes.len();
        self.scopes.push((self.frame, scope));
        let result = self.scoped(Scope::Handler { label: handler, catches: false }, translate);
        self.jump(end);
        self.place(handler);
        let exception = self.register();
        self.copy(exception, THROWN);
        self.unwind(kept, Way::Raise, Some(exception));
        self.scopes.pop();
        self.raise(exception);
        self.place(end);
        result
    }
}
