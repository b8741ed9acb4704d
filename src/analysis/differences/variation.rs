//! The table of what varies between the copies.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::correspondence::Correspondence;
use super::side::{Side, subtree_end};
use super::words::{differing_words, gaps};
use crate::fingerprint::{Atom, Detail};
use crate::ir::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum VariationKind {
    /// A variable has another name, throughout.
    Variable,
    Literal,
    Field,
    /// A constant, a global or a type.
    Name,
    /// What is called, constructed or matched.
    Callee,
    Expression,
    /// A statement that not every copy has.
    Statement,
    /// A name that all copies use has another value in each file.
    Constant,
    /// Such a name is imported from another place in each.
    Import,
    /// Each file has a function, a type or an object of its own under such a name.
    Definition,
}

#[derive(Clone, Debug, Serialize)]
pub struct Variation {
    pub kind: VariationKind,
    /// What each copy has. Empty where it has nothing.
    pub values: Vec<String>,
    /// Where each copy has it.
    #[serde(skip)]
    pub spans: Vec<Vec<Span>>,
    /// The words in those places that differ. They are all of it, but for an expression.
    #[serde(skip)]
    pub words: Vec<Vec<Span>>,
}

pub fn find(sides: &[Side], correspondences: &[Correspondence]) -> Vec<Variation> {
    let mut table = Table::default();
    let first = &sides[0];
    let mut order: Vec<usize> = (0..first.pieces.len()).collect();
    order.sort_by_key(|&index| first.pieces[index].span);
    for index in order {
        let atoms = &first.pieces[index].atoms;
        let mut position = 0;
        while position < atoms.len() {
            let found = correspondences.iter().map(|other| other.atoms.get(&(index, position)).copied());
            let Some((site, are_different)) = found.collect::<Option<(Vec<Atom>, Vec<bool>)>>() else {
                let spans = sides.iter().zip(correspondences).map(|(side, other)| {
                    Some(side.pieces[other.pieces.iter().find(|pair| pair.0 == index)?.1].span)
                });
                table.add(sides, VariationKind::Statement, spans.collect());
                break;
            };
            if are_different.contains(&true) {
                table.add_site(sides, VariationKind::Expression, site);
                position = subtree_end(atoms, position);
                continue;
            }
            if let Some(kind) = difference(sides, correspondences, &site) {
                table.add_site(sides, kind, site);
            }
            position += 1;
        }
    }
    // Statements that the first copy lacks, lined up by their shapes.
    let mut extras: Vec<(u64, Vec<Option<Span>>)> = Vec::new();
    for (copy, (side, correspondence)) in sides.iter().zip(correspondences).enumerate() {
        let paired: FxHashSet<usize> = correspondence.pieces.iter().map(|pair| pair.1).collect();
        for (_, piece) in side.pieces.iter().enumerate().filter(|(index, _)| !paired.contains(index)) {
            let row = extras.iter().position(|(shape, spans)| *shape == piece.shape && spans[copy].is_none());
            let row = row.unwrap_or_else(|| {
                extras.push((piece.shape, vec![None; sides.len()]));
                extras.len() - 1
            });
            extras[row].1[copy] = Some(piece.span);
        }
    }
    extras.into_iter().for_each(|(_, spans)| table.add(sides, VariationKind::Statement, spans));
    table.positions.clear();
    let gaps = gaps(sides, correspondences, &Vec::from_iter(sides.iter().map(|side| side.span)));
    // A part of a macro call has no pieces of its own.
    if sides.iter().any(|side| side.pieces.is_empty()) && !gaps.is_empty() {
        table = Table::default();
        table.add(sides, VariationKind::Expression, sides.iter().map(|side| Some(side.span)).collect());
    }
    table.rows.iter_mut().for_each(|row| narrow(sides, correspondences, row));
    // The graph forgets some things on purpose, such as which way round a test is, but a reader must see them.
    let known = table.rows.len();
    let is_on_line = |side: &Side, one: Span, other: Span| {
        !Span { start: one.end.min(other.end), end: one.start.max(other.start) }.of(side.text).contains('\n')
    };
    for gap in gaps {
        let rows = table.rows[..known].iter().filter(|row| row.kind != VariationKind::Variable);
        let is_shown = |copy: usize, line: Span| {
            rows.clone().flat_map(|row| &row.words[copy]).any(|&shown| is_on_line(&sides[copy], shown, line))
        };
        let is_inside = |copy: usize, span: Span| {
            rows.clone().flat_map(|row| &row.spans[copy]).any(|shown| shown.overlaps(span))
        };
        let is_missed = |(copy, span): (usize, &Option<Span>)| {
            let Some(span) = *span else { return false };
            let text = sides[copy].text;
            let lines = span.of(text).split('\n').filter(|line| line.contains(char::is_alphanumeric));
            !(is_inside(copy, span) || is_shown(copy, span))
                || (lines.clone().count() > 1
                    && lines.map(|line| span_in(text, line)).any(|line| !is_shown(copy, line)))
        };
        let texts =
            Vec::from_iter(sides.iter().zip(&gap).map(|(side, span)| span.map(|span| side.source(span))));
        if texts.iter().any(|text| *text != texts[0]) && gap.iter().enumerate().any(is_missed) {
            table.add(sides, VariationKind::Expression, gap);
        }
    }
    table.rows[known..].iter_mut().for_each(|row| row.words.clone_from(&row.spans));
    table.rows
}

fn span_in(text: &str, part: &str) -> Span {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Span::new(start, start + part.len())
}

/// Finds the words of a variation. For `f(a, b)` and `f(a, b, c)`, the values are then nothing and `c`.
fn narrow(sides: &[Side], correspondences: &[Correspondence], row: &mut Variation) {
    row.words = row.spans.clone();
    let places =
        row.spans.iter().map(Vec::len).min().filter(|_| row.kind == VariationKind::Expression).unwrap_or(0);
    let at = |place: usize| Vec::from_iter(row.spans.iter().map(|spans| spans[place]));
    let words = (0..places).map(|place| differing_words(sides, correspondences, &at(place)));
    let Some(words) = words.collect::<Option<Vec<_>>>().filter(|words| !words.is_empty()) else { return };
    let stretches =
        |(side, spans): (&Side, &Vec<Span>)| Vec::from_iter(spans.iter().map(|&span| side.source(span)));
    let stretches: Vec<Vec<String>> = sides.iter().zip(&words[0]).map(stretches).collect();
    // Scattered marks, such as `*` against `bitfield. … ()`, are harder to read than a short expression.
    let is_scattered =
        |own: &Vec<String>| own.len() > 1 || own.iter().any(|words| !words.contains(char::is_alphanumeric));
    if !stretches.iter().any(is_scattered) || row.values.iter().any(|whole| whole.len() > 40) {
        row.values = stretches.iter().map(|own| own.join(" … ")).collect();
    }
    for (copy, own) in row.words.iter_mut().enumerate() {
        *own = words.iter().flat_map(|place| place[copy].clone()).collect();
    }
}

/// How atoms of one construct differ, if they do.
fn difference(sides: &[Side], correspondences: &[Correspondence], site: &[Atom]) -> Option<VariationKind> {
    let is_same = sides.iter().zip(site).all(|(side, atom)| side.wording(atom) == sides[0].wording(&site[0]));
    let is_renaming = |symbol| {
        site.iter()
            .zip(correspondences)
            .all(|(atom, other)| other.variables.get(&symbol) == Some(&atom.detail))
    };
    let kind = match site[0].detail {
        Detail::Variable(symbol) if is_renaming(symbol) => VariationKind::Variable,
        Detail::Variable(_) => return Some(VariationKind::Expression),
        Detail::Literal(_) => VariationKind::Literal,
        Detail::Field(_) => VariationKind::Field,
        Detail::Free(_) => VariationKind::Name,
        Detail::Callee(_) | Detail::Token(_) => VariationKind::Callee,
        _ => return None,
    };
    (!is_same).then_some(kind)
}

#[derive(Default)]
struct Table {
    rows: Vec<Variation>,
    /// Places that vary in the same way share a row, and will share a parameter.
    positions: FxHashMap<(VariationKind, Vec<String>), usize>,
}

impl Table {
    fn add_site(&mut self, sides: &[Side], kind: VariationKind, site: Vec<Atom>) {
        let span = |(side, atom): (&Side, &Atom)| {
            if kind == VariationKind::Expression { side.file.span(atom.expr) } else { side.name_span(atom) }
        };
        self.add(sides, kind, sides.iter().zip(&site).map(span).map(Some).collect());
    }

    fn add(&mut self, sides: &[Side], kind: VariationKind, spans: Vec<Option<Span>>) {
        let places = || sides.iter().zip(spans.iter().map(|span| span.unwrap_or_default()));
        let texts = places().map(|(side, span)| span.of(side.text).to_owned()).collect();
        let position = *self.positions.entry((kind, texts)).or_insert(self.rows.len());
        if position == self.rows.len() {
            let values = places().map(|(side, span)| side.source(span)).collect();
            let spans = vec![Vec::new(); sides.len()];
            self.rows.push(Variation { kind, values, spans, words: Vec::new() });
        }
        let row = &mut self.rows[position];
        // The target of `x += 1` is met twice.
        if spans[0].is_none_or(|span| !row.spans[0].iter().rev().take(8).any(|&seen| seen == span)) {
            row.spans.iter_mut().zip(spans).for_each(|(all, span)| all.extend(span));
        }
    }
}
