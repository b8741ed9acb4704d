//! Cuts a function's tree into [steps](super::steps), and those into words.

use rustc_hash::FxHashSet;

use super::Cover;
use super::pieces::{chain_of_closures, is_large_literal};
use super::steps::{MAX_WORDS, Step, StepKind, Steps};
use super::units::mix;
use super::word::{Role, Word};
use crate::ir::{ExprId, File, Function, Kind, Name, Op, Region, Span, deeper};

/// How often a pattern of three words may repeat in a statement before the repeats are folded into one word.
const MAX_REPEATS: u8 = 6;

/// Code inside the current step, which becomes steps of its own after it.
#[derive(Clone, Copy)]
enum Nested {
    Statement(ExprId),
    Piece(ExprId),
    /// A method call without its receiver.
    Link(ExprId),
}

/// Cuts the functions of one file into steps.
pub struct StepReader<'a> {
    file: &'a File,
    text: &'a str,
    everyday: FxHashSet<&'static str>,
    /// By name, once it has been met: its word as an identifier.
    known: Vec<Option<Word>>,
    barriers: Cover,
    steps: Steps,
    nested: Vec<Nested>,
    head_end: u32,
    /// Where the nested functions start whose steps were read with those of another.
    inlined: FxHashSet<u32>,
}

fn syntax(id: u64) -> Word {
    Word::new(Role::Syntax, mix(mix(0, id), 0), true)
}

/// A word for a construct that is not an operator.
fn keyword(name: &str) -> Word {
    syntax(name.bytes().fold(256, |hash, byte| hash * 31 + u64::from(byte)))
}

fn operator(op: Op) -> Word {
    syntax(op as u64)
}

/// Whether a word decides or computes something: a number, or an operator or keyword that does not just store or collect.
pub fn is_logic(word: Word) -> bool {
    word.role() == Role::Number
        || (word.is_syntax() && !["=", "[", "->", "*", "yield"].map(keyword).contains(&word))
}

impl<'a> StepReader<'a> {
    pub fn new(file: &'a File, text: &'a str) -> Self {
        Self {
            file,
            text,
            everyday: file.semantics.library.everyday_names.split(' ').collect(),
            known: vec![None; file.names.count()],
            barriers: Cover::default(),
            steps: Steps::default(),
            nested: Vec::new(),
            head_end: 0,
            inlined: FxHashSet::default(),
        }
    }

    pub fn read(&mut self, function: &Function, barriers: &Cover) -> Steps {
        self.barriers = barriers.clone();
        self.steps.list.clear();
        self.steps.words.clear();
        let name = self.file.semantics.names.last_part(&function.name);
        self.steps.name = xxhash_rust::xxh3::xxh3_64(name.as_bytes()) as u32;
        self.statement(function.body, 0);
        Steps { digest: self.steps.hash(), ..self.steps.clone() }
    }

    /// Whether a function's steps are among those of one that was read earlier.
    pub fn has_read(&self, function: &Function) -> bool {
        function.is_closure && self.inlined.contains(&function.span.start)
    }

    fn statement(&mut self, id: ExprId, depth: u16) {
        let file = self.file;
        let span = file.span(id);
        let inner = depth.saturating_add(1);
        deeper(|| match file.view(id) {
            (Kind::Absent | Kind::Label(_) | Kind::FallThrough, _) => {}
            (Kind::Block { .. }, statements) => {
                statements.iter().for_each(|&statement| self.statement(statement, depth))
            }
            _ if self.barriers.holds(span.start) => self.step(StepKind::Barrier, span, depth, None, &[]),
            (Kind::Assign, &[_, value])
                if file.kind(value) == Kind::Function
                    && let Some(inner) = self.closure_in(span) =>
            {
                self.inlined.insert(inner.span.start);
                self.clause(StepKind::Head, span, depth, "->", &[], inner.body)
            }
            (Kind::Assign, &[_, value]) if matches!(file.kind(value), Kind::Function | Kind::Class) => {
                self.step(StepKind::Barrier, span, depth, None, &[])
            }
            (Kind::Function | Kind::Class | Kind::Region { region: Region::ClassBody, .. }, _) => {
                self.step(StepKind::Barrier, span, depth, None, &[])
            }
            (Kind::If, parts) => self.if_chain(span, parts, depth),
            (kind @ (Kind::While { .. } | Kind::For { .. }), &[head, body, otherwise]) => {
                let name = if matches!(kind, Kind::For { .. }) { "for" } else { "while" };
                self.clause(StepKind::Head, span, depth, name, &[head], body);
                self.branch("else", otherwise, inner);
            }
            (Kind::Counting { .. }, [head @ .., body]) => {
                let head = head.iter().copied().filter(|&part| !file.is_in_idiom(file.span(part).start));
                self.clause(StepKind::Head, span, depth, "for", &Vec::from_iter(head), *body)
            }
            (Kind::DoWhile { .. }, &[body, condition]) => {
                self.clause(StepKind::Head, span, depth, "do", &[], body);
                let test = Span { end: span.end, ..file.span(condition) };
                self.step(StepKind::Else, test, inner, Some("while"), &[condition]);
            }
            (Kind::With { .. }, [head @ .., body]) => {
                self.clause(StepKind::Head, span, depth, "with", head, *body)
            }
            (Kind::LetElse, [head @ .., otherwise]) => {
                self.clause(StepKind::Head, span, depth, "if", head, *otherwise)
            }
            (Kind::Try, [body, otherwise, finally, handlers @ ..]) => {
                self.clause(StepKind::Head, span, depth, "try", &[], *body);
                handlers.iter().for_each(|&handler| self.statement(handler, inner));
                self.branch("else", *otherwise, inner);
                self.branch("finally", *finally, inner);
            }
            (Kind::Match { .. } | Kind::Switch { .. }, [subject, arms @ ..]) => {
                self.step(StepKind::Head, span, depth, Some("match"), &[*subject]);
                arms.iter().for_each(|&arm| self.statement(arm, inner));
            }
            (Kind::Arm | Kind::Handler { .. }, [head @ .., body]) => {
                self.clause(StepKind::Arm, span, depth, "arm", head, *body)
            }
            (Kind::Labelled(_) | Kind::Region { .. }, [.., body]) => self.statement(*body, depth),
            (Kind::Tokens, tokens) => self.token_lines(tokens, depth),
            (Kind::Return, value) => self.step(StepKind::Return, span, depth, None, value),
            (Kind::Break { .. } | Kind::Continue { .. } | Kind::Goto(_), _) => {
                self.step(StepKind::Jump, span, depth, None, &[id])
            }
            (Kind::Raise, _) => self.step(StepKind::Raise, span, depth, None, &[id]),
            _ if self.is_assertion(id) => self.step(StepKind::Routine, span, depth, None, &[id]),
            _ => self.step(StepKind::Plain, span, depth, None, &[id]),
        });
    }

    fn if_chain(&mut self, span: Span, parts: &[ExprId], depth: u16) {
        let file = self.file;
        let inner = depth.saturating_add(1);
        for (index, link) in parts.chunks(2).enumerate() {
            let (condition, body) = link.split_at(link.len() - 1);
            let name = if condition.is_empty() { "else" } else { "if" };
            if index == 0 {
                // A branch that only passes on an error is what other languages do without one.
                let kind =
                    if file.is_in_idiom(file.span(body[0]).start) { StepKind::Plain } else { StepKind::Head };
                self.clause(kind, span, depth, name, condition, body[0]);
            } else {
                // In `a if c else b`, a branch comes before its condition.
                let test = file.span(link[0]);
                let branch = file.span(body[0]);
                let both = Span { start: test.start.min(branch.start), end: test.end.max(branch.end) };
                self.clause(StepKind::Else, both, inner, name, condition, body[0]);
            }
        }
    }

    /// The arguments of a macro that cannot be parsed.
    fn token_lines(&mut self, tokens: &[ExprId], depth: u16) {
        let file = self.file;
        let is_break = |&token: &ExprId| matches!(file.kind(token), Kind::Token(text) if matches!(file.names.text(text), ";" | "{" | "}"));
        for line in tokens.split(is_break).flat_map(|line| line.chunks(MAX_WORDS)) {
            let span = file.span(line[0]).to(file.span(line[line.len() - 1]));
            self.step(StepKind::Plain, span, depth, None, line);
        }
    }

    /// The nested function that a statement defines, unless it is a function of the top level.
    fn closure_in(&self, statement: Span) -> Option<&'a Function> {
        let functions = &self.file.functions;
        let is_earlier = |function: &Function| !function.is_module() && function.span.start < statement.start;
        let next = functions.get(functions.partition_point(is_earlier))?;
        (next.is_closure && statement.contains(next.span)).then_some(next)
    }

    fn is_assertion(&self, id: ExprId) -> bool {
        match self.file.kind(id) {
            Kind::Assert => true,
            Kind::Macro(name) | Kind::Method(name) => {
                (self.file.semantics.names.is_routine)(self.file.names.text(name))
            }
            _ => false,
        }
    }

    /// A head, and its body one level down.
    fn clause(&mut self, kind: StepKind, span: Span, depth: u16, name: &str, head: &[ExprId], body: ExprId) {
        self.step(kind, span, depth, Some(name), head);
        self.statement(body, depth.saturating_add(1));
    }

    fn branch(&mut self, name: &str, body: ExprId, depth: u16) {
        if self.file.present(body).is_some() {
            self.clause(StepKind::Else, self.file.span(body), depth, name, &[], body);
        }
    }

    /// Adds a step with the words of `parts`, and then the steps of the constructs inside them.
    fn step(&mut self, kind: StepKind, span: Span, depth: u16, name: Option<&str>, parts: &[ExprId]) {
        self.step_with(kind, span, depth, name, |this| parts.iter().for_each(|&part| this.expr(part)));
    }

    /// A link of a chain starts at the first character after its receiver.
    fn link(&mut self, call: ExprId, depth: u16) {
        let (kind, [receiver, arguments @ ..]) = self.file.view(call) else { return };
        let span = Span { start: self.file.span(*receiver).end, end: self.file.span(call).end };
        let space = span.of(self.text).len() - span.of(self.text).trim_start().len();
        let span = Span { start: span.start + space as u32, ..span };
        self.step_with(StepKind::Piece, span, depth, None, |this| {
            this.own_word(kind, this.steps.words.len());
            arguments.iter().for_each(|&argument| this.expr(argument));
        });
    }

    fn step_with(
        &mut self,
        kind: StepKind,
        span: Span,
        depth: u16,
        name: Option<&str>,
        write_words: impl FnOnce(&mut Self),
    ) {
        let first = self.steps.words.len();
        let outer = self.nested.len();
        self.head_end = span.start;
        self.steps.words.extend(name.map(keyword));
        write_words(self);
        fold_repeats(&mut self.steps.words, first);
        if self.steps.words.len() == first && kind == StepKind::Return {
            self.steps.words.push(keyword("return"));
        }
        let is_simple = name.is_none() && self.nested.len() == outer;
        let least_end = span.start + 1;
        let head_end =
            if is_simple { span.end } else { self.head_end.clamp(least_end, span.end.max(least_end)) };
        let all = self.steps.words.len();
        for start in (first..all.max(first + 1)).step_by(MAX_WORDS) {
            let words = &self.steps.words[start..all.min(start + MAX_WORDS)];
            let (outline, filter) = outline_and_filter(words);
            let kind = if matches!(kind, StepKind::Plain | StepKind::Return) && is_data(words) {
                StepKind::Data
            } else if !matches!(kind, StepKind::Barrier | StepKind::Piece)
                && self.file.is_in_idiom(span.start)
            {
                StepKind::Routine
            } else {
                kind
            };
            let depth = depth.saturating_add((start > first).into());
            self.steps.list.push(Step {
                kind,
                depth,
                span,
                head_end,
                words_end: (start + words.len()) as u32,
                outline,
                filter,
                keys: words.iter().fold(0, |bits, word| bits | 1 << (word.key() % 64)),
            });
        }
        let inner = depth.saturating_add(1);
        for nested in self.nested.split_off(outer) {
            deeper(|| match nested {
                Nested::Statement(id) => self.statement(id, inner),
                Nested::Piece(id) => self.step(StepKind::Piece, self.file.span(id), inner, None, &[id]),
                Nested::Link(id) => self.link(id, inner),
            });
        }
    }

    fn name(&mut self, role: Role, name: Name) {
        let (file, text) = (self.file, self.file.names.text(name));
        let identifier =
            |text: &str, hash: u64| Word::new(role, hash, self.everyday.contains(text) || text.len() == 1);
        if let Some(word) = self.known[name.index()] {
            self.steps.words.push(word.with_role(role));
        } else if let Some((qualifiers, last)) = text.rsplit_once(file.semantics.names.separator) {
            // `a::b::C` may be `b::C` in another file, so only two parts count.
            let [owner, last] = [file.semantics.names.last_part(qualifiers), last]
                .map(|part| identifier(part, xxhash_rust::xxh3::xxh3_64(part.as_bytes())));
            self.steps.words.extend([owner.qualifier(), last]);
        } else {
            let word = identifier(text, file.names.hash(name));
            self.known[name.index()] = Some(word);
            self.steps.words.push(word);
        }
    }

    fn literal(&mut self, role: Role, value: Name) {
        let (length, hash) =
            (self.file.names.text(value).len(), mix(self.file.names.hash(value), role as u64));
        self.steps.words.push(Word::new(role, hash, length <= 1));
    }

    /// Writes the words of an expression in source order.
    fn expr(&mut self, id: ExprId) {
        let (file, (kind, children)) = (self.file, self.file.view(id));

        // The children that come before the node's own word.
        let before = match kind {
            Kind::Block { .. } if children.len() == 1 && !file.expr(children[0]).has_control => {
                return self.expr(children[0]);
            }
            Kind::Block { .. }
            | Kind::If
            | Kind::LetElse
            | Kind::Match { .. }
            | Kind::Switch { .. }
            | Kind::Counting { .. }
            | Kind::DoWhile { .. }
            | Kind::While { .. }
            | Kind::For { .. }
            | Kind::Labelled(_)
            | Kind::Try
            | Kind::With { .. }
            | Kind::Tokens => {
                return self.nested.push(Nested::Statement(id));
            }
            Kind::Function if let Some(inner) = self.closure_in(file.span(id)) => {
                self.inlined.insert(inner.span.start);
                self.steps.words.push(keyword("->"));
                return deeper(|| self.expr(inner.body));
            }
            Kind::Function | Kind::Class => return,
            Kind::Method(_) if let Some((start, links)) = chain_of_closures(file, id) => {
                deeper(|| self.expr(start));
                return self.nested.extend(links.into_iter().map(Nested::Link));
            }
            Kind::Field(_)
            | Kind::Method(_)
            | Kind::Own(_)
            | Kind::Call
            | Kind::Index
            | Kind::Binary(_)
            | Kind::And
            | Kind::Or
            | Kind::Coalesce
            | Kind::Assign
            | Kind::Update(_)
            | Kind::Cast(_)
            | Kind::Propagate
            | Kind::Optional
            | Kind::Range { .. }
            | Kind::Matches => children.len().min(1),
            _ => 0,
        };
        let start = self.steps.words.len();
        if matches!(kind, Kind::Text(_)) && file.is_in_idiom(file.span(id).start) {
            // Each copy words its error message for itself.
        } else if children.is_empty() {
            self.own_word(kind, start);
        } else {
            deeper(|| {
                children[..before].iter().for_each(|&child| self.expr(child));
                self.own_word(kind, start);
                if is_large_literal(file, id) && !file.is_in_idiom(file.span(id).start) {
                    self.nested.extend(children[before..].iter().copied().map(Nested::Piece));
                } else {
                    children[before..].iter().for_each(|&child| self.expr(child));
                }
            });
        }
        if self.nested.is_empty() && kind != Kind::Absent {
            self.head_end = self.head_end.max(file.span(id).end);
        }
    }

    /// Writes a node's own word, if it has one. The words of its first child begin at `start`.
    fn own_word(&mut self, kind: Kind, start: usize) {
        let word = match kind {
            Kind::Var(symbol) | Kind::Bind(symbol) => {
                let symbol = self.file.symbol(symbol);
                let role = if !symbol.is_variable() {
                    Role::Global
                } else if matches!(kind, Kind::Var(_)) {
                    Role::Read
                } else {
                    Role::Bound
                };
                return self.name(role, symbol.name);
            }
            Kind::Path(name)
            | Kind::Own(name)
            | Kind::Constant(name)
            | Kind::Cast(name)
            | Kind::Type(name) => return self.name(Role::Global, name),
            Kind::Field(name) => return self.name(Role::Field, name),
            Kind::Keyword(name) | Kind::Member(name) => return self.name(Role::Key, name),
            Kind::Integer(value) | Kind::Float(value) => return self.literal(Role::Number, value),
            Kind::Text(value) | Kind::Character(value) => return self.literal(Role::Text, value),
            Kind::Bool(_) | Kind::None => {
                let value = if let Kind::Bool(value) = kind { u64::from(value) } else { 2 };
                Word::new(Role::Number, mix(mix(1, value), 0), true)
            }
            Kind::Method(name) | Kind::Macro(name) | Kind::Construct(name) => {
                return self.name(Role::Callee, name);
            }
            Kind::Call => {
                if let Some(callee) =
                    self.steps.words[start..].last_mut().filter(|word| word.role() == Role::Global)
                {
                    *callee = callee.with_role(Role::Callee);
                }
                return;
            }
            Kind::Token(text) if matches!(self.file.names.text(text), "(" | ")" | "," | "." | ":" | "&") => {
                return;
            }
            Kind::Token(text) | Kind::Operator(text) | Kind::Effect(text) => {
                syntax(self.file.names.hash(text))
            }
            Kind::Unary(op) | Kind::Binary(op) => operator(op),
            Kind::Update(op) => syntax(64 + op as u64),
            Kind::Assign | Kind::Matches => keyword("="),
            Kind::Index | Kind::Collect(_) | Kind::Repeat => keyword("["),
            Kind::Slice | Kind::Range { .. } => keyword(".."),
            Kind::Not => keyword("not"),
            Kind::And => keyword("and"),
            Kind::Or | Kind::Either | Kind::Coalesce => keyword("or"),
            Kind::Select => keyword("if"),
            Kind::Comprehension(_) => keyword("for"),
            Kind::Lambda { .. } | Kind::Region { .. } => keyword("->"),
            Kind::Yield | Kind::YieldFrom => keyword("yield"),
            Kind::Splat | Kind::SplatMap => keyword("*"),
            Kind::Propagate | Kind::Optional => keyword("?"),
            Kind::Return => keyword("return"),
            Kind::Raise => keyword("raise"),
            Kind::Break { .. } => keyword("break"),
            Kind::Continue { .. } => keyword("continue"),
            Kind::Goto(_) => keyword("goto"),
            Kind::Assert => keyword("assert"),
            Kind::Delete => keyword("delete"),
            _ => return,
        };
        self.steps.words.push(word);
    }
}

/// Marks the words from `first` on that repeat a pattern, and replaces most of a long repetition by one word.
fn fold_repeats(words: &mut Vec<Word>, first: usize) {
    if words.len() - first < 5 {
        return;
    }
    let (mut counts, mut recent, mut kept, mut folded) = ([0u8; 512], [0; 2], first, None);
    for position in first..words.len() {
        let word = words[position];
        let class = match word.role() {
            Role::Syntax | Role::Callee => word.spelling().into(),
            Role::Number => Role::Text as u64,
            role => role as u64,
        };
        let count = &mut counts[(mix(mix(mix(0, recent[0]), recent[1]), class) >> 55) as usize];
        (*count, recent) = (count.saturating_add(1), [recent[1], class]);
        if *count > MAX_REPEATS {
            folded = Some(mix(folded.unwrap_or(0), word.spelling().into()));
        } else {
            words[kept] = if *count > 2 { word.listed() } else { word };
            kept += 1;
        }
    }
    words.truncate(kept);
    words.extend(folded.map(|hash| Word::new(Role::Text, hash, false).listed()));
}

fn is_data(words: &[Word]) -> bool {
    words.iter().any(|word| word.role() == Role::Text)
        && !words.iter().any(|word| matches!(word.role(), Role::Read | Role::Field | Role::Callee))
}

fn outline_and_filter(words: &[Word]) -> (u32, u32) {
    let (mut outline, mut filter) = (0, 0);
    for word in words {
        if matches!(word.role(), Role::Syntax | Role::Callee) && !word.is_listed() {
            outline = mix(outline, word.spelling().into());
        }
        filter |= u32::from(!word.is_everyday()) << (word.spelling() % 32);
    }
    ((outline >> 32) as u32, filter)
}
