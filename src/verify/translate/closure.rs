//! Closures. Making one is an effect, with a path aside through its body, so that the body is compared like any other code.

use super::frame::Frame;
use super::translator::{Scope, Translator};
use crate::ir::{Collection, ExprId, Kind, Span, deeper};
use crate::verify::code::{Register, Step, THROWN, UNCAUGHT};
use crate::verify::head::{Head, Way};

impl Translator<'_, '_> {
    /// `body` is given the closure, and gives its result.
    fn aside(&mut self, parts: &[Register], body: impl FnOnce(&mut Self, Register) -> Register) -> Register {
        let [start, end] = [(); 2].map(|()| self.label());
        let what = self.make(Head::Closure, parts);
        let closure = self.register();
        self.emit(Step::Act { to: closure, what, aside: start });
        self.jump(end);
        self.place(start);
        let call = self.register();
        self.copy(call, THROWN);
        let result = self.scoped(Scope::Handler { label: UNCAUGHT, catches: false }, |this| body(this, call));
        self.leave(Way::Return, Some(result), false);
        self.place(end);
        closure
    }

    /// Runs `translate` as the code of a closure with this span, in the current frame.
    fn enclosed(&mut self, span: Span, translate: impl FnOnce(&mut Self) -> Register) -> Register {
        self.closures.push((self.frame, span));
        let result = translate(self);
        self.closures.pop();
        result
    }

    /// A frame for a function that is a value in the current one.
    pub fn nested_frame(&mut self, node: ExprId) -> Option<usize> {
        let routine = self.routine().nested(node)?;
        let receiver = self.frames[self.frame].receiver;
        self.frames.push(Frame { receiver, ..Frame::new(routine) });
        Some(self.frames.len() - 1)
    }

    pub fn closure(&mut self, node: ExprId) -> Register {
        let file = self.file();
        let span = file.span(node);
        let (kind, children) = file.view(node);
        let bind_all = |this: &mut Self, parameters: &[ExprId], call: Register| {
            for (position, &parameter) in parameters.iter().enumerate() {
                let argument = this.at(parameter, |this| this.make(Head::Part(position as u32), &[call]));
                this.bind(parameter, argument);
            }
        };
        if let (Kind::Lambda { .. } | Kind::Region { .. }, &[parameters, body]) = (kind, children) {
            return self.aside(&[], |this, call| {
                this.enclosed(span, |this| {
                    bind_all(this, file.children(parameters), call);
                    this.returning(|this| this.value(body))
                })
            });
        }
        let mut parts = self.values(children);
        let Some(frame) = self.nested_frame(node) else { return self.nothing() };
        let function = self.frames[frame].routine.function;
        if function.is_async {
            parts.push(self.other("awaited", &[]));
        }
        self.aside(&parts, |this, call| {
            this.in_frame(frame, |this| {
                this.enclosed(function.span, |this| {
                    bind_all(this, &function.parameters, call);
                    this.function_body()
                })
            })
        })
    }

    /// `[clause..., element]`, as a closure that gives each element.
    pub fn comprehension(&mut self, node: ExprId, collection: Collection) -> Register {
        let made = self.make(Head::Collect(collection), &[]);
        let span = self.file().span(node);
        let parts = self.file().children(node);
        self.aside(&[made], |this, _| {
            this.enclosed(span, |this| {
                this.clauses(parts);
                this.nothing()
            })
        })
    }

    fn clauses(&mut self, parts: &[ExprId]) {
        match *parts {
            [] => {}
            [element] => {
                let value = self.value(element);
                let what = self.at(element, |this| this.other("element", &[value]));
                self.at(element, |this| this.act(what));
            }
            [header, ref rest @ ..] if matches!(self.file().kind(header), Kind::Each { .. }) => {
                self.each(None, header, |this| deeper(|| this.clauses(rest)), None);
            }
            [filter, ref rest @ ..] => {
                let skipped = self.label();
                self.condition(filter, skipped);
                deeper(|| self.clauses(rest));
                self.place(skipped);
            }
        }
    }
}
