//! Statements and terminators in words: as the source has them, or as they are hashed.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::cfg::{Statement, Storage, Terminator};
use crate::fingerprint::{Atom, Atoms, Code, Detail, Strictness};
use crate::frontend::Parsed;
use crate::ir::{ExprId, Kind, Null, Op, Outward, Span, deeper};

pub struct Describer<'a> {
    parsed: &'a Parsed,
    /// Set to describe the hashed form.
    strictness: Option<Strictness>,
    /// The numbers given so far, by prefix.
    numbers: RefCell<FxHashMap<char, FxHashMap<Detail, usize>>>,
}

impl<'a> Describer<'a> {
    pub fn new(parsed: &'a Parsed, strictness: Option<Strictness>) -> Self {
        Self { parsed, strictness, numbers: RefCell::default() }
    }

    pub fn line(&self, statement: Statement) -> u32 {
        self.parsed.lines.line(statement.span(&self.parsed.file).start)
    }

    fn numbered(&self, prefix: char, detail: Detail) -> String {
        let mut all = self.numbers.borrow_mut();
        let numbers = all.entry(prefix).or_default();
        let next = numbers.len();
        format!("{prefix}{}", numbers.entry(detail).or_insert(next))
    }

    /// A temporary is named after where its expression starts.
    fn temporary(&self, sigil: char, of: ExprId) -> String {
        let (span, lines) = (self.parsed.file.span(of), &self.parsed.lines);
        let line = lines.line(span.start);
        format!("{sigil}{line}:{}", span.start - lines.start(line) + 1)
    }

    /// An expression's text on one line, with temporaries in the place of what was hoisted.
    fn source(&self, root: ExprId) -> String {
        let (file, text) = (&self.parsed.file, &self.parsed.input.text);
        if let (Kind::None, Null::Value(null)) = (file.kind(root), file.semantics.null)
            && file.span(root).range().is_empty()
        {
            return null.to_owned();
        }
        let (mut hoisted, mut stack) = (Vec::new(), vec![root]);
        while let Some(id) = stack.pop() {
            match (file.expr(id).hoisted, file.kind(id)) {
                (true, _) => hoisted.push((file.span(id), self.temporary('$', id))),
                (_, Kind::Function | Kind::Class) => hoisted.push((file.span(id), "<definition>".to_owned())),
                _ => stack.extend(file.children(id)),
            }
        }
        hoisted.sort();
        let (whole, mut out) = (file.span(root), String::new());
        let mut at = whole.start;
        for (span, name) in hoisted {
            out.extend([Span { start: at, end: span.start }.of(text), &name]);
            at = span.end;
        }
        out.push_str(Span { start: at, end: whole.end }.of(text));
        out.trim_end_matches(';').split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn statement(&self, statement: Statement) -> String {
        if self.strictness.is_some() {
            return self.hashed(|atoms| atoms.statement(statement));
        }
        let file = &self.parsed.file;
        let part = |id: ExprId, index: usize| self.source(file.children(id)[index]);
        match statement {
            Statement::Evaluate(expr) => self.source(expr),
            Statement::Assign(Storage::Target(target), value) => {
                format!("{} = {}", self.source(target), self.source(value))
            }
            Statement::Assign(Storage::Temporary(of), value) => {
                format!("{} = {}", self.temporary('$', of), self.source(value))
            }
            Statement::Subject { of, value } => {
                format!("{} = {}", self.temporary('@', of), self.source(value))
            }
            Statement::Bind { pattern, .. } => format!("bind {}", self.source(pattern)),
            Statement::Take { pattern, from } => {
                format!("{} = {}", self.source(pattern), self.temporary('@', from))
            }
            Statement::Iterate(each) => format!("iterate {}", part(each, 0)),
            Statement::Return(value)
                if let Kind::Effect(name) = file.kind(value)
                    && Outward::is_mark(file.names.text(name)) =>
            {
                format!("outer {}", self.source(value))
            }
            // A bare `return` that gives the named results.
            Statement::Return(value) if self.source(value) == "return" => "return".to_owned(),
            Statement::Return(value) => format!("return {}", self.source(value)),
            Statement::Raise(raise) => file
                .children(raise)
                .first()
                .map_or_else(|| "raise".to_owned(), |&error| format!("raise {}", self.source(error))),
            Statement::Reraise(_) => "raise again".to_owned(),
            Statement::Enter(with) if file.present(file.children(with)[1]).is_some() => {
                format!("enter {} as {}", part(with, 0), part(with, 1))
            }
            Statement::Enter(with) => format!("enter {}", part(with, 0)),
            Statement::Leave(with) => format!("leave {}", part(with, 0)),
            Statement::Pending(way, _) => format!("{} after finally", snake_case(way)),
        }
    }

    pub fn terminator(&self, terminator: Terminator) -> String {
        let file = &self.parsed.file;
        let part = |id: ExprId, index: usize| self.source(file.children(id)[index]);
        match terminator {
            Terminator::Jump => "jump".to_owned(),
            Terminator::Fork => "fork".to_owned(),
            Terminator::Unreachable => "unreachable".to_owned(),
            Terminator::Exit => "exit".to_owned(),
            _ if self.strictness.is_some() => self.hashed(|atoms| atoms.terminator(terminator)),
            Terminator::Test(test) => format!("test {}", self.positive(test)),
            Terminator::Case { subject, pattern, index } => {
                format!("case {index}: {} is {}", self.temporary('@', subject), self.source(pattern))
            }
            Terminator::Next(each) => format!("next {}", part(each, 1)),
            Terminator::Handler { handler, index } => format!("handler {index}: {}", part(handler, 0)),
            Terminator::Propagate(expr) => format!("{} = {}?", self.temporary('$', expr), part(expr, 0)),
            Terminator::Region(expr) => format!("{} = closure", self.temporary('$', expr)),
        }
    }

    /// The test that the `true` edge stands for: `a == b` where the source has `a != b`.
    fn positive(&self, test: ExprId) -> String {
        match self.parsed.file.view(test) {
            (Kind::Binary(op), &[left, right]) => {
                format!("{} {} {}", self.source(left), op.spelling(), self.source(right))
            }
            _ => self.source(test),
        }
    }

    fn hashed(&self, write: impl FnOnce(&mut Atoms)) -> String {
        let mut atoms = Atoms::new(&self.parsed.file);
        write(&mut atoms);
        let mut out = String::new();
        self.term(&mut atoms.list.iter(), &mut out);
        out
    }

    /// Writes one subtree as `name(child, ...)`.
    fn term(&self, atoms: &mut std::slice::Iter<Atom>, out: &mut String) {
        let Some(atom) = atoms.next() else { return };
        let names = &self.parsed.file.names;
        let is_strict = self.strictness == Some(Strictness::Strict);
        let detail = match atom.detail {
            Detail::None | Detail::Nested(_) => String::new(),
            Detail::Fixed(op) if matches!(atom.code, Code::Unary | Code::Binary) => {
                Op::SPELLINGS[usize::from(op)].0.to_owned()
            }
            Detail::Fixed(value) if atom.code == Code::Bool => (value == 1).to_string(),
            Detail::Fixed(0) => String::new(),
            Detail::Fixed(variant) => variant.to_string(),
            Detail::Variable(_) | Detail::Temporary(_) | Detail::Subject(_) => {
                self.numbered('v', atom.detail)
            }
            Detail::Label(_) => self.numbered('l', atom.detail),
            Detail::Literal(value) if is_strict => format!("{:?}", names.text(value)),
            Detail::Literal(_) => String::new(),
            Detail::Field(_) if !is_strict => self.numbered('f', atom.detail),
            Detail::Free(_) if !is_strict => self.numbered('g', atom.detail),
            Detail::Callee(_) if self.strictness == Some(Strictness::Loose) => {
                self.numbered('c', atom.detail)
            }
            Detail::Field(name) | Detail::Free(name) | Detail::Callee(name) | Detail::Token(name) => {
                names.text(name).to_owned()
            }
        };
        let is_plain =
            matches!(atom.code, Code::Variable | Code::Free | Code::Unary | Code::Binary | Code::Bool);
        let word = if is_plain { String::new() } else { snake_case(atom.code) };
        let parts = [word.as_str(), &detail];
        out.push_str(&parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(":"));
        for index in 0..atom.arity {
            out.push_str(if index == 0 { "(" } else { ", " });
            deeper(|| self.term(atoms, out));
        }
        out.push_str(if atom.arity > 0 { ")" } else { "" });
    }
}

/// The name that an enum's variant has in JSON.
pub fn snake_case(variant: impl serde::Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|value| Some(value.as_str()?.to_owned())).unwrap_or_default()
}
