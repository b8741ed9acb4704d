//! Which token of one function stands for which token of another.

use std::collections::BTreeMap;

use crate::detect::align;
use crate::frontend::TokenKind;
use crate::refactor::interface::Lexeme;

pub struct Alignment<'a> {
    /// For each lexeme of the first, the other's that is equal to it, but for the name of a variable.
    pub equal: Vec<Option<usize>>,
    /// The same, with those that stand in the place of a different one.
    pub placed: Vec<Option<usize>>,
    /// The other's name for each variable of the first.
    pub variables: BTreeMap<&'a str, &'a str>,
    /// The fields, constants and functions in whose place the other always has one of its own.
    pub words: BTreeMap<&'a str, &'a str>,
}

/// How deep a line is does not count here.
pub fn spelling(lexeme: &Lexeme) -> &str {
    if lexeme.kind == TokenKind::Newline { "\n" } else { &lexeme.text }
}

/// Whether a lexeme is a variable, and its text.
type Key<'a> = (bool, &'a str);

fn keys<'a>(lexemes: &'a [Lexeme], name: impl Fn(&'a str) -> &'a str) -> Vec<Key<'a>> {
    let key = |lexeme: &'a Lexeme| {
        if lexeme.variable().is_some() { (true, name(&lexeme.text)) } else { (false, spelling(lexeme)) }
    };
    lexemes.iter().map(key).collect()
}

pub fn ends_statement(spelling: &str) -> bool {
    matches!(spelling, "\n" | ";" | "{" | "}")
}

/// Pairs equal statements first, and then the tokens between them. Tokens alone would pair parts of unrelated lines.
fn by_statements(first: &[Key], other: &[Key]) -> Vec<(usize, usize)> {
    let [(starts, statements), (other_starts, others)] = [first, other].map(|keys| {
        let mut end = 0;
        let all = keys.split_inclusive(|key| ends_statement(key.1)).map(|statement| {
            end += statement.len();
            (end - statement.len(), statement)
        });
        all.filter(|(_, statement)| statement.len() > 3).collect::<(Vec<usize>, Vec<&[Key]>)>()
    });
    let anchors = align(&statements, &others)
        .into_iter()
        .map(|(one, two)| (starts[one], other_starts[two], statements[one].len()));
    let mut pairs = Vec::new();
    let mut done = (0, 0);
    for (one, two, length) in anchors.chain([(first.len(), other.len(), 0)]) {
        let between = align(&first[done.0..one], &other[done.1..two]);
        pairs.extend(between.into_iter().map(|pair| (done.0 + pair.0, done.1 + pair.1)));
        pairs.extend((one..one + length).zip(two..));
        done = (one + length, two + length);
    }
    pairs
}

impl<'a> Alignment<'a> {
    /// With `keeps_names`, a variable that both have under one name is the same variable.
    pub fn new(first: &'a [Lexeme], other: &'a [Lexeme], keeps_names: bool) -> Self {
        let mut votes: BTreeMap<(&str, &str), usize> = BTreeMap::new();
        let has = |all: &[Lexeme], name: &str| {
            all.iter().any(|lexeme| lexeme.variable().is_some() && lexeme.text == name)
        };
        let is_kept = |name: &str| has(first, name) && has(other, name);
        for (one, two) in by_statements(&keys(first, |_| ""), &keys(other, |_| "")) {
            if first[one].variable().is_some() {
                *votes.entry((&first[one].text, &other[two].text)).or_default() += 1;
            }
        }
        let mut votes = Vec::from_iter(votes);
        votes.retain(|&((one, two), _)| !keeps_names || one == two || !(is_kept(one) || is_kept(two)));
        votes.sort_by_key(|&((one, two), count)| (std::cmp::Reverse(count), one != two));
        let same = first
            .iter()
            .filter(|lexeme| lexeme.variable().is_some() && is_kept(&lexeme.text))
            .map(|lexeme| (lexeme.text.as_str(), lexeme.text.as_str()));
        let mut variables: BTreeMap<&str, &str> = BTreeMap::new();
        for (one, two) in votes.into_iter().map(|(pair, _)| pair).chain(same) {
            if variables.values().all(|taken| *taken != two) {
                variables.entry(one).or_insert(two);
            }
        }

        let pairs =
            by_statements(&keys(first, |name| variables.get(name).unwrap_or(&"")), &keys(other, |name| name));
        let mut equal = vec![None; first.len()];
        pairs.iter().for_each(|&(one, two)| equal[one] = Some(two));
        let mut placed = equal.clone();
        for pair in pairs.windows(2).filter(|pair| pair[1].0 - pair[0].0 == pair[1].1 - pair[0].1) {
            (pair[0].0..pair[1].0).zip(pair[0].1..).for_each(|(one, two)| placed[one] = Some(two));
        }
        let mut seen: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (lexeme, place) in first.iter().zip(&placed) {
            if lexeme.kind == TokenKind::Word && lexeme.variable().is_none() {
                seen.entry(&lexeme.text).or_default().extend(place.map(|place| other[place].text.as_str()));
            }
        }
        let words = seen.into_iter().filter_map(|(word, all)| {
            Some((word, *all.first().filter(|&&own| own != word && all.iter().all(|other| *other == own))?))
        });
        Self { equal, placed, variables, words: words.collect() }
    }
}
