//! Checks what the instructions leave out: declared types and sizes, decorators, and words that depend on their function.

use std::collections::{BTreeMap, BTreeSet};

use super::routine::{Passage, Routine};
use super::signature::default_of;
use super::verdict::{Certainty, Remark, Words};
use super::vocabulary::{Origin, Side};
use crate::analysis::names::with_double_quotes;
use crate::frontend::TokenKind;
use crate::ir::{ExprId, Kind, Span, SymbolId, SymbolKind};

/// The types of numbers and the numbers in some code that no node of its tree stands for, each where it first stands.
fn unread_words<'a>(routine: Routine<'a>, span: Span) -> BTreeMap<&'a str, Origin<'a>> {
    let file = routine.file();
    let input = &routine.parsed.input;
    let is_read = |kind: Kind| kind.is_literal() || matches!(kind, Kind::Type(_) | Kind::Constant(_));
    let read = routine.nodes().into_iter().filter(|&node| is_read(file.kind(node)));
    let defaults = routine.function.parameters.iter().filter_map(|&parameter| default_of(routine, parameter));
    let read = Vec::from_iter(read.chain(defaults).map(|node| file.span(node)));
    let mut found = BTreeMap::new();
    for token in input.language.code_tokens(&input.text, span) {
        let word = routine.source(token.span);
        let types = file.semantics.inlining.number_types;
        let suffix =
            word.find(char::is_alphabetic).map(|start| &word[start..]).filter(|suffix| types.has(suffix));
        let is_index = input.text[..token.span.start as usize].ends_with('.');
        let word = match token.kind {
            TokenKind::Number if !is_index && !read.iter().any(|read| read.overlaps(token.span)) => {
                Some(word)
            }
            TokenKind::Number => suffix,
            _ => types.has(word).then_some(word),
        };
        found
            .extend(word.map(|word| (word, Origin { parsed: routine.parsed, span: token.span, call: None })));
    }
    found
}

/// A type or a size that the old code had and the new lacks, together with one that only the new has.
fn changed_types<'a>(passages: &[Vec<Passage<'a>>; 2], is_twin: bool) -> Option<Remark<'a>> {
    let words = |side: Side, is_whole: bool| {
        let of_passage = |passage: &Passage<'a>| {
            unread_words(
                passage.routine,
                if is_whole { passage.routine.function.span } else { passage.span() },
            )
        };
        BTreeMap::from_iter(passages[side].iter().flat_map(of_passage))
    };
    let [lost, gained] = Side::BOTH.map(|side| {
        let theirs = words(side.other(), true);
        Vec::from_iter(
            words(side, is_twin || side == Side::Old)
                .into_iter()
                .filter(|(word, _)| !theirs.contains_key(word)),
        )
    });
    let is_number = |word: &str| word.starts_with(|first: char| first.is_ascii_digit());
    let mut pairs = lost.iter().flat_map(|old| gained.iter().map(move |new| (old, new)));
    if let Some((old, new)) = pairs.find(|(old, new)| is_number(old.0) == is_number(new.0)) {
        let words = [old.1, new.1].map(Words::at);
        return Some(Remark::difference(
            format!("`{}` became `{}` in a declaration", words[0].text, words[1].text),
            words,
        ));
    }
    // The old type may only be left in the helper's signature.
    let bodies = Side::BOTH.map(|side| words(side, false));
    let is_type_replaced = bodies[Side::Old].keys().any(|word| !bodies[Side::New].contains_key(word));
    let mut lone = lost
        .iter()
        .filter(|(word, _)| is_number(word))
        .chain(gained.iter().filter(|(word, _)| is_number(word) || is_type_replaced));
    Some(Remark::doubt(format!("only one side has `{}` in a declaration", lone.next()?.0)))
}

/// The names that stand where the tree has no node, as in the arguments of a generic function.
fn type_arguments<'a>(passage: Passage<'a>) -> BTreeSet<&'a str> {
    let file = passage.routine.file();
    let is_call = |&node: &ExprId| matches!(file.kind(node), Kind::Call | Kind::Method(_));
    let opening = |node| {
        let parts = file.children(node);
        let end = parts.get(1).map_or(file.span(node).end, |&first| file.span(first).start);
        let start =
            if file.kind(node) == Kind::Call { file.span(node).start } else { file.span(parts[0]).end };
        Span { start: start.min(end), end }
    };
    let words = passage.nodes().into_iter().filter(is_call).map(|node| passage.routine.words(opening(node)));
    let arguments = words.flat_map(|words| words.into_iter().skip_while(|word| *word != "<"));
    arguments.filter(|word| word.starts_with(char::is_alphabetic)).collect()
}

/// Where types decide what a call does, each side has a type argument that the other does not mention.
fn changed_type_arguments<'a>(passages: &[Vec<Passage<'a>>; 2]) -> Option<Remark<'a>> {
    let [lost, gained] = Side::BOTH.map(|side| {
        let theirs = passages[side.other()]
            .iter()
            .flat_map(|passage| passage.routine.words(passage.routine.function.span));
        let theirs = BTreeSet::from_iter(theirs);
        passages[side].iter().copied().flat_map(type_arguments).find(|word| !theirs.contains(word))
    });
    let do_matter = passages[Side::New][0].routine.file().semantics.inlining.type_arguments_choose_code;
    let (lost, gained) = lost.zip(gained).filter(|_| do_matter)?;
    Some(Remark::doubt(format!("the type argument `{lost}` has become `{gained}`")))
}

/// A parameter that is a copy of a record, and to a field of which the helper assigns.
fn changed_copy(helper: Routine) -> Option<String> {
    let file = helper.file();
    let marks = file.semantics.inlining.sharing_marks;
    let changed = |node| match file.view(node) {
        (Kind::Assign | Kind::Update(_), &[target, _]) => match file.view(target) {
            (Kind::Field(_), &[object]) if let Kind::Var(symbol) = file.kind(object) => Some(symbol),
            _ => None,
        },
        _ => None,
    };
    let signature = helper.source(Span { end: helper.function.body_span.start, ..helper.function.span });
    let is_copy = |&symbol: &SymbolId| {
        let symbol = file.symbol(symbol);
        let at = symbol.declaration.start.saturating_sub(helper.function.span.start) as usize;
        let declared = signature.split_at_checked(at).map(|(before, after)| {
            [
                before.rsplit([',', '(']).next(),
                after.split(')').next().and_then(|rest| rest.split(',').find(|part| part.contains(' '))),
            ]
        });
        symbol.kind == SymbolKind::Parameter
            && !declared.into_iter().flatten().flatten().any(|part| part.contains(marks))
    };
    let symbol = file
        .descendants(helper.function.body)
        .filter_map(changed)
        .filter(|_| !marks.is_empty())
        .find(is_copy)?;
    Some(may_change_copy(file.symbol_name(symbol)))
}

fn may_change_copy(parameter: &str) -> String {
    format!("the helper may change a copy of `{parameter}`, and not the caller's")
}

/// A parameter that may be a copy of an array, and whose elements the helper assigns, removes or lends.
fn changed_array(helper: Routine) -> Option<String> {
    let file = helper.file();
    let is_element = |place: &&ExprId| file.kind(**place) == Kind::Index;
    let changed = |node| match file.view(node) {
        (Kind::Assign | Kind::Update(_), [target, _]) => Vec::from_iter(Some(target).filter(is_element)),
        (Kind::Delete, targets) => targets.iter().filter(is_element).collect(),
        (Kind::Borrow { .. }, places) => places.iter().collect(),
        _ => Vec::new(),
    };
    let copy_at = |&(mut place): &ExprId| {
        while let (Kind::Index, &[array, _]) = file.view(place) {
            place = array;
        }
        let Kind::Var(symbol) = file.kind(place) else { return None };
        (file.symbol(symbol).kind == SymbolKind::Parameter && !file.symbol(symbol).is_alias).then_some(symbol)
    };
    let nodes = file.descendants(helper.function.body).filter(|_| file.semantics.inlining.arrays_are_copied);
    nodes.flat_map(changed).find_map(copy_at).map(|symbol| may_change_copy(file.symbol_name(symbol)))
}

/// The decorators above a function, and the modifiers that act as one.
fn wrappers(routine: Routine<'_>) -> Option<Words<'_>> {
    let Routine { parsed, function } = routine;
    let at = |span| Words::at(Origin { parsed, span, call: None });
    if function.has_decorator {
        let headers =
            parsed.file.items.iter().map(|item| item.header).filter(|header| header.holds(function.keyword));
        let start = headers.map(|header| header.start).max()?;
        return Some(at(Span { start: start.min(function.span.start), end: function.span.start }));
    }
    let modifiers = parsed
        .input
        .language
        .code_tokens(&parsed.input.text, Span { end: function.keyword, ..function.span });
    let wraps = |span: &Span| parsed.file.semantics.inlining.wrapping_modifiers.has(routine.source(*span));
    modifiers.iter().map(|token| token.span).find(wraps).map(at)
}

/// An operator such as `sizeof` on a parameter, whose type need not be that of its argument.
fn measured_parameter(helper: Routine) -> Option<String> {
    let file = helper.file();
    let is_parameter = |node| matches!(file.kind(node), Kind::Var(symbol) if file.symbol(symbol).kind == SymbolKind::Parameter);
    let measures = |&node: &ExprId| match file.view(node) {
        (Kind::Operator(_), &[operand]) => {
            is_parameter(operand)
                || matches!(file.view(operand), (Kind::Type(_), &[inner]) if is_parameter(inner))
        }
        _ => false,
    };
    let node = helper
        .nodes()
        .into_iter()
        .filter(|_| !file.semantics.inlining.sharing_marks.is_empty())
        .find(measures)?;
    Some(format!("`{}` now looks at a parameter, whose type may be another", helper.source(file.span(node))))
}

/// Why a helper's body may not do in its own function what it did in another.
fn tie(helper: Routine) -> Option<String> {
    let file = helper.file();
    let input = &helper.parsed.input;
    let variables = helper.nodes().into_iter().filter(|&node| matches!(file.kind(node), Kind::Var(symbol) | Kind::Bind(symbol) if file.symbol(symbol).is_variable()));
    let variables = BTreeSet::from_iter(variables.map(|node| file.span(node).start));
    let tokens = input.language.code_tokens(&input.text, helper.function.body_span);
    let is_tied = |word: &&str| {
        file.semantics.inlining.tied_to_function.has(word)
            || file.semantics.library.reading_locals.contains(word)
    };
    let mut words = tokens
        .iter()
        .filter(|token| !variables.contains(&token.span.start))
        .map(|token| helper.source(token.span));
    let effect =
        |node| if let Kind::Effect(name) = file.kind(node) { Some(file.names.text(name)) } else { None };
    let word = words.find(is_tied).or_else(|| helper.nodes().into_iter().filter_map(effect).find(is_tied));
    word.map(|word| format!("`{word}` depends on the function that it is in"))
}

/// The first passage of each side is the compared function's own, and the others are its helpers.
pub fn unread<'a>(passages: &[Vec<Passage<'a>>; 2], is_twin: bool) -> Vec<Remark<'a>> {
    let has_problem = |routine: &Routine| {
        routine.file().problems.iter().any(|problem| routine.function.span.holds(problem.offset))
    };
    let broken = passages.iter().flatten().map(|passage| passage.routine).find(has_problem);
    let mut doubts = Vec::from_iter(
        broken.map(|routine| format!("a part of `{}` could not be parsed", routine.function.name)),
    );
    let wrapped = passages.each_ref().map(|passages| {
        Vec::from_iter(
            passages[1..]
                .iter()
                .filter_map(|passage| Some((passage.routine.short_name(), wrappers(passage.routine)?.text))),
        )
    });
    for side in Side::BOTH {
        let lone = wrapped[side]
            .iter()
            .filter(|(_, own)| wrapped[side.other()].iter().all(|(_, other)| other != own));
        let tense = if side == Side::Old { "was" } else { "is" };
        doubts.extend(lone.map(|(name, wrapper)| format!("`{name}` {tense} wrapped by `{wrapper}`")));
    }
    for helper in passages[Side::New][1..].iter().map(|passage| passage.routine) {
        doubts.extend(
            tie(helper)
                .or_else(|| changed_copy(helper))
                .or_else(|| changed_array(helper))
                .or_else(|| measured_parameter(helper)),
        );
    }
    let mut remarks =
        Vec::from_iter(changed_types(passages, is_twin).or_else(|| changed_type_arguments(passages)));
    remarks.extend(doubts.into_iter().map(Remark::doubt));
    if is_twin {
        let routines = passages.each_ref().map(|passages| passages[0].routine);
        remarks.extend(changed_wrappers(routines).into_iter().chain(changed_default(routines)));
    }
    remarks
}

fn changed_wrappers(routines @ [old, new]: [Routine<'_>; 2]) -> Option<Remark<'_>> {
    let words = routines.map(wrappers);
    let message = match &words {
        [Some(old), Some(new)] if old.text != new.text => format!("`{}` became `{}`", old.text, new.text),
        [Some(old), None] => format!("`{}` is gone", old.text),
        [None, Some(new)] => format!("`{}` is new", new.text),
        _ if old.function.is_async != new.function.is_async => {
            "only one of the two is asynchronous".to_owned()
        }
        _ => return None,
    };
    Some(Remark { message, words, certainty: Certainty::Sure })
}

/// A default that differs between two functions, whose callers may rely on it.
fn changed_default<'a>(routines: [Routine<'a>; 2]) -> Option<Remark<'a>> {
    let [old, new] = routines.map(|routine| {
        let default = |&parameter| Some(routine.file().span(default_of(routine, parameter)?));
        let origin = |span| Origin { parsed: routine.parsed, span, call: None };
        Vec::from_iter(
            routine.function.parameters.iter().map(|parameter| default(parameter).map(origin).map(Words::at)),
        )
    });
    let mut pairs = old.into_iter().zip(new).filter_map(|(old, new)| old.zip(new));
    let (old, new) =
        pairs.find(|(old, new)| with_double_quotes(&old.text) != with_double_quotes(&new.text))?;
    Some(Remark::difference(format!("the default `{}` became `{}`", old.text, new.text), [old, new]))
}
