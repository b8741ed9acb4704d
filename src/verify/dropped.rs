//! Compares the tokens that the lowering dropped. Equal instructions say nothing of those, so a difference is a doubt.
//!
//! ```text
//! auto& x = o.a;            auto x = o.a;             a mark that one side has more often
//! \Sms\Client::go();        \Mail\Client::go();       each side has a name that the other does not mention
//! ```

use std::collections::{BTreeMap, BTreeSet};

use super::routine::{Passage, Routine};
use super::verdict::{Remark, quoted};
use super::vocabulary::Side;
use crate::frontend::TokenKind;
use crate::ir::{Kind, Op, Span};

/// A token that decides what code does, though the tree lacks it.
struct Mark<'a> {
    spelling: &'a str,
    /// The token after it.
    subject: &'a str,
    /// That token is called, so it keeps its name in a helper.
    is_before_call: bool,
    line: &'a str,
}

fn pieces(name: &str) -> impl Iterator<Item = &str> {
    name.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|piece| !piece.is_empty())
}

fn signature(routine: Routine<'_>) -> Vec<&str> {
    routine.words(Span { end: routine.function.body_span.start, ..routine.function.span })
}

/// A passage up to the statements beside it, since what was dropped at its edges lies in no statement's span.
fn with_margins(passage: Passage) -> Span {
    let own = passage.span();
    let Some(window) = passage.window else { return own };
    let file = passage.routine.file();
    let statements = file.children(window.block);
    let block = file.span(window.block);
    let body = passage.routine.function.body_span;
    let start = statements[..window.start].last().map_or(block.start, |&before| file.span(before).end);
    let end = statements.get(window.end).map_or(block.end, |&after| file.span(after).start);
    Span { start: start.max(body.start).min(own.start), end: end.min(body.end).max(own.end) }
}

/// The names in some code that no node of its function has, such as namespaces and declared types.
fn dropped_names(passage: Passage<'_>) -> Vec<&str> {
    let routine = passage.routine;
    let file = routine.file();
    let inner =
        Routine::all_in(routine.parsed).filter(|inner| routine.function.span.contains(inner.function.span));
    let parameters =
        inner.flat_map(|inner| &inner.function.parameters).flat_map(|&root| file.descendants(root));
    let name = |node| match file.kind(node) {
        Kind::Var(symbol) | Kind::Bind(symbol) => Some(file.symbol_name(symbol)),
        Kind::Goto(label) | Kind::Label(label) => Some(file.names.text(label)),
        Kind::Text(_) => None,
        kind => kind.name().map(|name| file.names.text(name)),
    };
    let read =
        BTreeSet::from_iter(routine.nodes().into_iter().chain(parameters).filter_map(name).flat_map(pieces));
    let input = &routine.parsed.input;
    let tokens = input.language.code_tokens(&input.text, with_margins(passage));
    let words = tokens.iter().filter(|token| token.kind == TokenKind::Word);
    let names = words.flat_map(|token| pieces(routine.source(token.span)));
    names.filter(|name| !read.contains(name) && !file.semantics.inlining.idle_words.has(name)).collect()
}

fn changed_name<'a>(passages: &[Vec<Passage<'a>>; 2]) -> Option<Remark<'a>> {
    let [lost, gained] = Side::BOTH.map(|side| {
        let theirs = passages[side.other()].iter().flat_map(|it| it.routine.words(it.routine.function.span));
        // A generic helper names its types in its own way.
        let generic = passages[side][1..].iter().flat_map(|helper| signature(helper.routine));
        let known = BTreeSet::from_iter(theirs.chain(generic).flat_map(pieces));
        passages[side].iter().copied().flat_map(dropped_names).find(|name| !known.contains(name))
    });
    Some(Remark::doubt(format!("`{}` has become `{}` in a type or a namespace", lost?, gained?)))
}

/// The `calls` are those of helpers. The head of a closure in one of them is new with the merge, and does not count.
fn marks<'a>(passage: Passage<'a>, calls: &[Span]) -> Vec<Mark<'a>> {
    let routine = passage.routine;
    let file = routine.file();
    let inlining = &file.semantics.inlining;
    let input = &routine.parsed.input;
    let tokens = input.language.code_tokens(&input.text, with_margins(passage));
    let words = Vec::from_iter(tokens.iter().map(|token| routine.source(token.span)));
    let word = |at: usize| words.get(at).copied().unwrap_or_default();
    let is_name = |at: usize| tokens.get(at).is_some_and(|token| token.kind == TokenKind::Word);
    let nodes = routine.nodes();
    let is_listed = |&at: &usize| {
        let marks = inlining.dropped_marks;
        (marks.has(word(at)) || marks.has(&[word(at), word(at + 1)].concat())) && word(at) != word(at + 1)
    };
    let is_dropped = |&at: &usize| {
        let span = tokens[at].span;
        let around = nodes.iter().filter(|&&node| file.span(node).contains(span));
        let owner = around.rev().min_by_key(|&&node| file.span(node).range().len());
        let before = at.wrapping_sub(1);
        match owner.map(|&node| file.kind(node)) {
            // Only the brackets around a constructor's arguments choose anything.
            owner if tokens[at].kind == TokenKind::Open => {
                matches!(owner, Some(Kind::Construct(_) | Kind::Call))
                    && (is_name(before) || word(before) == ">")
                    && word(at + 1) != "}"
            }
            Some(Kind::Lambda { .. } | Kind::Function) => !calls.iter().any(|call| call.contains(span)),
            _ if word(at) != Op::BitAnd.spelling() => true,
            Some(Kind::And | Kind::Borrow { .. } | Kind::Binary(Op::BitAnd) | Kind::Update(Op::BitAnd)) => {
                false
            }
            _ => {
                let mut declared =
                    words[..at].iter().rev().take_while(|word| !word.starts_with([';', '(', '{', '}']));
                !declared.any(|word| inlining.read_only_words.has(word))
            }
        }
    };
    let mark = |at: usize| {
        let offset = tokens[at].span.start as usize;
        let start = input.text[..offset].rfind('\n').map_or(0, |end| end + 1);
        Mark {
            spelling: word(at),
            subject: word(at + 1),
            is_before_call: is_name(at + 1) && word(at + 2) == "(",
            line: input.text[start..].lines().next().unwrap_or_default(),
        }
    };
    (0..tokens.len()).filter(is_listed).filter(is_dropped).map(mark).collect()
}

fn changed_mark<'a>(passages: &[Vec<Passage<'a>>; 2], calls: &[Span]) -> Option<Remark<'a>> {
    let own = passages[Side::New][0];
    let bound =
        own.nodes().into_iter().filter(|&node| matches!(own.routine.file().kind(node), Kind::Bind(_)));
    let kept = Vec::from_iter(bound.map(|node| own.routine.source(own.routine.file().span(node))));
    let signatures = Vec::from_iter(passages[Side::New][1..].iter().map(|helper| signature(helper.routine)));
    let is_now_parameter = |mark: &Mark| {
        !kept.contains(&mark.subject)
            && signatures
                .iter()
                .flat_map(|words| words.windows(2))
                .any(|pair| pair == [mark.spelling, mark.subject])
    };
    let mut found = BTreeMap::<(&str, Option<&str>), [Vec<&str>; 2]>::new();
    for side in Side::BOTH {
        for (position, &passage) in passages[side].iter().enumerate() {
            let calls = if side == Side::New && position == 0 { calls } else { &[] };
            for mark in
                marks(passage, calls).iter().filter(|mark| side == Side::New || !is_now_parameter(mark))
            {
                let key = (mark.spelling, mark.is_before_call.then_some(mark.subject));
                found.entry(key).or_default()[side].push(mark.line);
            }
        }
    }
    let ((spelling, _), [old, new]) = found.into_iter().find(|(_, [old, new])| old.len() != new.len())?;
    let (more, fewer, fate) =
        if old.len() > new.len() { (old, new, "is gone") } else { (new, old, "is new") };
    let line =
        more.iter().find(|line| !fewer.iter().any(|other| other.trim() == line.trim())).or(more.first())?;
    Some(Remark::doubt(format!("the `{spelling}` in `{}` {fate}, which may or may not matter", quoted(line))))
}

/// The first passage of each side is the compared function's own. The others are its helpers, once for each of the `calls`.
pub fn dropped<'a>(passages: &[Vec<Passage<'a>>; 2], calls: &[Span]) -> Option<Remark<'a>> {
    if passages[Side::New][0].routine.file().semantics.inlining.dropped_marks.is_empty() {
        return None;
    }
    changed_mark(passages, calls).or_else(|| changed_name(passages))
}
