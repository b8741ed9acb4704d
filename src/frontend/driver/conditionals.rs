//! Conditional compilation. Where every branch is whole code, all are read, and in a function they become the branches
//! of an `if`. Where the branches split a statement or a pair of brackets, only the first is read, and
//! later conditionals on the same macro make the same choice.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::balance::first_unbalanced;
use super::parse::Patch;
use super::stream::Stream;
use crate::frontend::token::{Token, TokenKind};

/// Conditionals that nest deeper than this have all their branches read.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Directive {
    If,
    ElseIf,
    Else,
    End,
    Other,
}

/// Whether the condition of a directive holds, where that is known.
pub type KnownCondition = fn(&str) -> Option<bool>;

/// The name of a directive and the first words of its condition, with its code before any comment.
pub fn directive_words(line: &str) -> (&str, Vec<&str>, &str) {
    let code = line.split('/').next().unwrap_or(line);
    let mut words = code
        .split(|letter: char| letter.is_whitespace() || "#()".contains(letter))
        .filter(|word| !word.is_empty());
    (words.next().unwrap_or_default(), words.take(5).collect(), code)
}

fn read(line: &str) -> Directive {
    match directive_words(line).0 {
        "if" | "ifdef" | "ifndef" => Directive::If,
        "elif" | "elifdef" | "elifndef" => Directive::ElseIf,
        "else" => Directive::Else,
        "endif" => Directive::End,
        _ => Directive::Other,
    }
}

/// Drops the branches that are not read, and all directives but those of the conditionals that stay whole.
pub fn choose_branches(text: &str, tokens: &mut Vec<Token>, known: KnownCondition) {
    // For each open conditional, the positions of its directives in `kept`.
    let (mut kept, mut open, mut too_deep) =
        (Vec::with_capacity(tokens.len()), Vec::<Vec<usize>>::new(), 0usize);
    let mut assumed = FxHashMap::default();
    for &token in tokens.iter() {
        let directive = (token.kind == TokenKind::Directive).then(|| read(token.span.of(text)));
        let depth = open.len();
        match (directive, open.last_mut()) {
            (None, _) => kept.push(token),
            (Some(Directive::If), _) if depth == MAX_DEPTH => too_deep += 1,
            (Some(Directive::End), _) if too_deep > 0 => too_deep -= 1,
            (Some(Directive::If), _) => {
                open.push(vec![kept.len()]);
                kept.push(token);
            }
            (Some(Directive::ElseIf | Directive::Else | Directive::End), Some(directives))
                if too_deep == 0 =>
            {
                directives.push(kept.len());
                kept.push(token);
                if directive == Some(Directive::End) {
                    settle(text, &mut kept, &open.pop().unwrap_or_default(), known, &mut assumed);
                }
            }
            _ => {}
        }
    }
    *tokens = kept;
}

/// Whether a statement may start after `tokens`. It may after the `:` of a label, and not after that of `a ? b :`.
pub fn ends_statement(text: &str, tokens: &[Token]) -> bool {
    let code = tokens.iter().rev().take(MAX_DEPTH).filter(|token| token.kind != TokenKind::Directive);
    let mut words = code.map(|token| token.span.of(text));
    match words.next() {
        None | Some(";" | "{" | "}") => true,
        Some(":") => words.find(|word| matches!(*word, "?" | ";" | "{" | "}")) != Some("?"),
        Some(_) => false,
    }
}

fn continues_statement(text: &str, token: Token) -> bool {
    token.kind == TokenKind::Keyword && matches!(token.span.of(text), "else" | "catch" | "finally")
}

/// The one macro that a directive tests, and whether its branch is for when that is set.
fn tested_macro(line: &str) -> Option<(&str, bool)> {
    let code = line.split('/').next()?;
    let mut words = code
        .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .filter(|word| !matches!(*word, "" | "defined"));
    let (directive, name) = (words.next()?, words.next()?);
    words.next().is_none().then_some((name, directive != "ifndef" && !code.contains('!')))
}

/// Settles the conditional with which `tokens` end. `assumed` has the macros on which a choice has been made.
fn settle<'a>(
    text: &'a str,
    tokens: &mut Vec<Token>,
    directives: &[usize],
    known: KnownCondition,
    assumed: &mut FxHashMap<&'a str, bool>,
) {
    let spelling = |index: usize| tokens.get(index).map_or("", |token| token.span.of(text));
    let mut live = Vec::new();
    for &[start, end] in directives.array_windows() {
        let line = spelling(start);
        let holds = known(line).filter(|_| read(line) != Directive::Else);
        live.extend((holds != Some(false)).then_some(start + 1..end));
        if holds == Some(true) {
            break;
        }
    }
    let is_whole = |branch: &Range<usize>| {
        ends_statement(text, &tokens[..directives[0]])
            && ends_statement(text, &tokens[branch.clone()])
            && !tokens.get(branch.start).is_some_and(|&first| continues_statement(text, first))
    };
    let has_function = |branch: &Range<usize>| {
        !matches!(spelling(branch.start), "else" | "if" | "for" | "while" | "{")
            && branch.clone().any(|index| spelling(index) == ")" && spelling(index + 1) == "{")
    };
    let are_all_read = live.iter().all(|branch| first_unbalanced(text, &tokens[branch.clone()]).is_none())
        && (live.len() == 1 || live.iter().all(is_whole) || live.iter().any(has_function));
    if are_all_read && live.len() + 1 == directives.len() {
        return;
    }
    if !are_all_read {
        let is_ruled_out = tested_macro(spelling(directives[0]))
            .is_some_and(|(name, is_set)| *assumed.entry(name).or_insert(is_set) != is_set);
        live = live.into_iter().skip(usize::from(is_ruled_out)).take(1).collect();
    }
    let code = Vec::from_iter(live.into_iter().flat_map(|branch| &tokens[branch]).copied());
    tokens.splice(directives[0].., code);
}

/// Turns the conditionals of a function's body into `if` statements, where their branches are statements.
pub fn as_branches(stream: &Stream, body: Range<usize>, patches: &mut Vec<Patch>) {
    let mut open: Vec<Vec<(usize, &str)>> = Vec::new();
    for index in body.filter(|&index| stream.tokens[index].kind == TokenKind::Directive) {
        let directive = read(stream.word(index));
        open.extend((directive == Directive::If).then(Vec::new));
        let text = match directive {
            Directive::If => "if(_){",
            Directive::ElseIf => "}else if(_){",
            Directive::Else => "}else{",
            Directive::End | Directive::Other => "}",
        };
        open.last_mut().into_iter().for_each(|directives| directives.push((index, text)));
        if let Some(directives) = open
            .pop_if(|_| directive == Directive::End)
            .filter(|directives| has_statements(stream, directives))
        {
            patches
                .extend(directives.into_iter().map(|(index, text)| Patch::replace(index..index + 1, text)));
        }
    }
}

fn has_statements(stream: &Stream, directives: &[(usize, &str)]) -> bool {
    let is_boundary = |&(index, _): &(usize, &str)| {
        let next = (index..).take(MAX_DEPTH).find(|&index| !stream.has_kind(index, TokenKind::Directive));
        ends_statement(stream.text, &stream.tokens[..index])
            && !next.and_then(|next| stream.tokens.get(next)).is_some_and(|&next| {
                continues_statement(stream.text, next) || matches!(next.span.of(stream.text), "," | ";")
            })
    };
    let (first, last) = (directives[0].0, directives[directives.len() - 1].0);
    directives.iter().all(is_boundary)
        && directives[1..].iter().all(|&(index, _)| stream.before(index) != ":")
        && stream.unbracketed(first..last).any(|index| !stream.has_kind(index, TokenKind::Directive))
        && !stream
            .unbracketed(first..last)
            .any(|index| matches!(stream.word(index), "case" | "default" | ")" | "]" | "}"))
}
