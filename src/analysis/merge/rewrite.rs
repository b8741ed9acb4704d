//! Turns the first copy into the helper's body. Each thing that varies becomes a parameter: from `log("a", n)`
//! and `log("b", n)` comes `log(text, n)`. A variable that now comes by reference is used through it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::dataflow::Types;
use crate::analysis::differences::{Side, Variation, VariationKind};
use crate::fingerprint::{Atom, Code};
use crate::frontend::{Codegen, Parameter, Pass, TokenKind};
use crate::ir::{ExprId, Kind, Op, Span, SymbolId};

pub struct Rewriter<'a> {
    sides: &'a [Side<'a>],
    types: &'a Types<'a>,
    codegen: &'static dyn Codegen,
    parents: FxHashMap<ExprId, ExprId>,
    /// The patterns of the first copy's tests, where a parameter cannot stand for a constant.
    patterns: Vec<Span>,
    names: FxHashSet<String>,
    edits: Vec<(Span, String)>,
}

impl<'a> Rewriter<'a> {
    pub fn new(sides: &'a [Side<'a>], types: &'a Types<'a>) -> Self {
        let (first, file) = (&sides[0], sides[0].file);
        let parents = first
            .nodes()
            .flat_map(|parent| file.children(parent).iter().map(move |&child| (child, parent)))
            .collect();
        let pattern = |node: ExprId| match file.view(node) {
            (Kind::Arm | Kind::LetElse, &[pattern, ..]) | (Kind::Matches, &[_, pattern]) => {
                Some(file.span(pattern))
            }
            (Kind::Tokens, _) => Some(file.span(node)),
            _ => None,
        };
        let words =
            first.span.of(first.text).split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let (names, patterns) =
            (words.map(str::to_owned).collect(), first.nodes().filter_map(pattern).collect());
        Self { sides, types, codegen: first.language.codegen(), parents, patterns, names, edits: Vec::new() }
    }

    /// A name that the copy does not use yet.
    pub fn fresh_name(&mut self, stem: &str) -> String {
        let candidates = std::iter::once(stem.to_owned()).chain(
            (2..).map(|number| (self.sides[0].file.semantics.names.compound)(&[stem, &number.to_string()])),
        );
        let name = candidates.into_iter().find(|name| !self.names.contains(name)).unwrap_or_default();
        self.names.insert(name.clone());
        name
    }

    fn parent(&self, node: ExprId) -> Option<(ExprId, Kind, usize)> {
        let (file, &parent) = (self.sides[0].file, self.parents.get(&node)?);
        Some((parent, file.kind(parent), file.children(parent).iter().position(|&child| child == node)?))
    }

    /// Whether an expression has the same value before the copy runs as where it stands.
    fn is_known_beforehand(side: &Side, expr: ExprId) -> bool {
        let file = side.file;
        let is_assigned = |symbol: SymbolId| {
            side.nodes().any(|node| match file.view(node) {
                (Kind::Bind(bound), _) => bound == symbol,
                (Kind::Update(_), &[target, _]) => file.kind(target) == Kind::Var(symbol),
                _ => false,
            })
        };
        file.descendants(expr).all(|part| match file.kind(part) {
            Kind::Var(symbol) => !is_assigned(symbol),
            Kind::Path(_) | Kind::Constant(_) | Kind::Unary(_) | Kind::Not | Kind::Tuple => true,
            // Only a path through modules and classes.
            Kind::Field(_) => file.root_variable(part).is_some_and(|root| !file.symbol(root).is_variable()),
            kind => kind.is_literal(),
        })
    }

    /// The parameter for a variation, with the edits that use it. `None` if no plain one will do.
    pub fn parameter(&mut self, variation: &Variation) -> Option<Parameter> {
        let file = self.sides[0].file;
        let atom = variation.sites.first()?[0];
        let is_plain_place = |site: &Vec<Atom>| {
            site[0].code == atom.code
                && !self.patterns.iter().any(|pattern| pattern.contains(file.span(site[0].expr)))
        };
        if !variation.sites.iter().all(is_plain_place) {
            return None;
        }
        let mut parameter = Parameter {
            name: String::new(),
            pass: Pass::Value,
            declared: None,
            arguments: self
                .sides
                .iter()
                .zip(&variation.spans)
                .map(|(side, spans)| spans[0].of(side.text).to_owned())
                .collect(),
            is_changed: false,
        };
        let is_format_string = |site: &Vec<Atom>| {
            matches!(self.parent(site[0].expr), Some((_, Kind::Macro(_) | Kind::Assert, _)))
                && self.codegen.needs_literal_format_strings()
                && matches!(file.kind(site[0].expr), Kind::Text(_))
        };
        let all_known = |of: fn(&Side, &Atom) -> ExprId| {
            variation.sites.iter().all(|site| {
                self.sides
                    .iter()
                    .zip(site)
                    .all(|(side, atom)| Self::is_known_beforehand(side, of(side, atom)))
            })
        };
        let stem = match (variation.kind, atom.code) {
            (VariationKind::Field, Code::Field)
                if all_known(|_, atom| atom.expr)
                    || (file.semantics.has_borrows
                        && all_known(|side, atom| {
                            side.file.children(atom.expr).first().copied().unwrap_or(atom.expr)
                        })) =>
            {
                return self.place(variation, parameter);
            }
            (VariationKind::Field, Code::Field) | (VariationKind::Callee, Code::Method) => {
                return self.reflect(variation, parameter);
            }
            (VariationKind::Callee, Code::Call) => {
                parameter.declared = self.codegen.callable_type(atom.arity as usize);
                "function"
            }
            (VariationKind::Callee, Code::Constant) => "kind",
            (VariationKind::Literal, _) if variation.sites.iter().any(is_format_string) => {
                return self.format_string(variation, parameter);
            }
            (VariationKind::Literal | VariationKind::Expression, _) | (VariationKind::Name, Code::Free)
                if all_known(|_, atom| atom.expr) =>
            {
                parameter.declared = variation.sites.iter().find_map(|site| self.type_at(site[0].expr));
                match atom.code {
                    Code::Text => "text",
                    Code::Number => "number",
                    _ => "value",
                }
            }
            _ => return None,
        };
        parameter.name = self.fresh_name(stem);
        self.edits.extend(variation.spans[0].iter().map(|&span| (span, parameter.name.clone())));
        Some(parameter)
    }

    /// The type of a value, or else of what it is compared or combined with.
    fn type_at(&self, node: ExprId) -> Option<String> {
        let first = &self.sides[0];
        let literal = |literal: &str| self.codegen.literal_type(literal);
        let beside = || match self.parent(node)? {
            (_, Kind::Binary(Op::ShiftLeft | Op::ShiftRight), _) => None,
            (parent, Kind::Binary(_) | Kind::Update(_) | Kind::Assign, position) => {
                let other = first.file.children(parent)[1 - position];
                let symbol = if let Kind::Bind(symbol) = first.file.kind(other) {
                    self.types.spell_symbol(symbol, first.text, literal)
                } else {
                    None
                };
                symbol
                    .or_else(|| self.types.spell_value(other, first.text, literal))
                    .filter(|spelt| first.file.semantics.library.copied_types.contains(&spelt.as_str()))
            }
            (_, Kind::Index, 1) => self.codegen.index_type().map(str::to_owned),
            _ => None,
        };
        let is_number = matches!(first.file.kind(node), Kind::Integer(_) | Kind::Float(_));
        is_number.then(beside).flatten().or_else(|| self.types.spell_value(node, first.text, literal))
    }

    /// A macro needs its format string as a literal, so only one without fields can be passed.
    fn format_string(&mut self, variation: &Variation, mut parameter: Parameter) -> Option<Parameter> {
        let is_last = |site: &Vec<Atom>| {
            self.parent(site[0].expr).is_some_and(|(parent, _, position)| {
                position + 1 == self.sides[0].file.children(parent).len()
            })
        };
        if variation.values.iter().any(|value| self.codegen.has_format_syntax(value))
            || !variation.sites.iter().all(is_last)
        {
            return None;
        }
        (parameter.name, parameter.declared) =
            (self.fresh_name("text"), self.codegen.literal_type(&variation.values[0]));
        for (site, &span) in variation.sites.iter().zip(&variation.spans[0]) {
            let is_format = self.parent(site[0].expr).is_some_and(|(parent, kind, position)| match kind {
                Kind::Macro(name) => {
                    self.sides[0].file.semantics.library.plain_macros.iter().all(
                        |&(known, always, by_value)| {
                            known != self.sides[0].file.names.text(name)
                                || !(by_value || (always <= 2 && position < always))
                        },
                    ) && !self.sides[0].file.children(parent)[..position]
                        .iter()
                        .any(|&earlier| matches!(self.sides[0].file.kind(earlier), Kind::Text(_)))
                }
                kind => kind == Kind::Assert,
            });
            self.edits.push((
                span,
                if is_format { self.codegen.format_string(&parameter.name) } else { parameter.name.clone() },
            ));
        }
        Some(parameter)
    }

    /// Passes `object.field` itself: by reference where the language has borrows, and else by value.
    fn place(&mut self, variation: &Variation, mut parameter: Parameter) -> Option<Parameter> {
        let (first, file) = (&self.sides[0], self.sides[0].file);
        let spelt = |site: &Vec<Atom>| {
            self.sides
                .iter()
                .zip(site)
                .map(|(side, atom)| side.source(side.file.span(atom.expr)))
                .collect::<Vec<_>>()
        };
        let places = spelt(&variation.sites[0]);
        let is_written = |site: &Vec<Atom>| self.may_change(site[0].expr);
        let is_changed = variation.sites.iter().any(is_written);
        if variation.sites.iter().any(|site| spelt(site) != places)
            || (is_changed && !file.semantics.has_borrows)
        {
            return self.reflect(variation, parameter);
        }
        (parameter.name, parameter.arguments) = (self.fresh_name("field"), places);
        if file.semantics.has_borrows {
            let prefix = file.semantics.notation.borrows[usize::from(is_changed)];
            parameter.pass = if is_changed { Pass::Mutable } else { Pass::Shared };
            parameter.declared = self
                .types
                .spell_value(variation.sites[0][0].expr, first.text, |_| None)
                .map(|spelt| format!("{prefix}{spelt}"));
            parameter.arguments.iter_mut().for_each(|argument| argument.insert_str(0, prefix));
        }
        for site in &variation.sites {
            self.use_through(site[0].expr, &parameter.name, file.semantics.has_borrows);
        }
        Some(parameter)
    }

    /// Whether a place is assigned to, or has a method called on it that could change it.
    fn may_change(&self, mut place: ExprId) -> bool {
        let file = self.sides[0].file;
        let is_writable = file.root_variable(place).map(|root| file.symbol(root)).is_some_and(|root| {
            root.mutable
                || root
                    .declared_type
                    .is_some_and(|declared| file.kind(declared) == Kind::Borrow { mutable: true })
        });
        loop {
            match self.parent(place) {
                Some((parent, Kind::Field(_) | Kind::Index | Kind::Deref, 0)) => place = parent,
                Some(
                    (_, Kind::Assign | Kind::Update(_), 0)
                    | (_, Kind::Borrow { mutable: true } | Kind::Delete, _),
                ) => return true,
                Some((_, Kind::Method(_), 0)) => return is_writable,
                _ => return false,
            }
        }
    }

    /// Passes the name of a field or method, in a language that can look one up.
    fn reflect(&mut self, variation: &Variation, mut parameter: Parameter) -> Option<Parameter> {
        let file = self.sides[0].file;
        let (_, [get, set]) = self.codegen.reflection("")?;
        let name = self.fresh_name(if variation.kind == VariationKind::Field { "field" } else { "method" });
        let mut edits = Vec::new();
        for (site, written) in variation.sites.iter().zip(&variation.spans[0]) {
            let object = file.span(*file.children(site[0].expr).first()?);
            // Parentheses around a bare name are not part of its span.
            Span { start: object.end, end: written.start }
                .of(self.sides[0].text)
                .trim()
                .eq(".")
                .then_some(())?;
            let (before, access) =
                (Span { end: object.start, ..object }, Span { start: object.end, end: written.end });
            match self.parent(site[0].expr) {
                Some((statement, Kind::Assign, 0)) => {
                    let value = file.span(file.children(statement)[1]);
                    (file.span(statement).end == value.end
                        && !matches!(file.kind(file.children(statement)[1]), Kind::Tuple))
                    .then_some(())?;
                    edits.extend([
                        (before, format!("{set}(")),
                        (Span { end: value.start, ..access }, format!(", {name}, ")),
                        (Span { start: value.end, ..value }, ")".to_owned()),
                    ]);
                }
                Some((_, Kind::Update(_), 0) | (_, Kind::Delete | Kind::Both, _)) => return None,
                Some((tuple, Kind::Tuple, _)) if matches!(self.parent(tuple), Some((_, Kind::Assign, 0))) => {
                    return None;
                }
                _ => edits.extend([(before, format!("{get}(")), (access, format!(", {name})"))]),
            }
        }
        self.edits.extend(edits);
        parameter.arguments = variation
            .values
            .iter()
            .map(|value| Some(self.codegen.reflection(value)?.0))
            .collect::<Option<_>>()?;
        parameter.name = name;
        Some(parameter)
    }

    /// Writes `name` for a node, which it is a reference to if `is_reference`.
    pub fn use_through(&mut self, node: ExprId, name: &str, is_reference: bool) {
        let file = self.sides[0].file;
        self.edits.push(match self.parent(node).filter(|_| is_reference) {
            _ if !is_reference => (file.span(node), name.to_owned()),
            Some((borrow, Kind::Borrow { .. }, _)) => (file.span(borrow), name.to_owned()),
            Some((_, Kind::Field(_) | Kind::Index | Kind::Method(_) | Kind::Call | Kind::Own(_), 0)) => {
                (file.span(node), name.to_owned())
            }
            Some((_, Kind::Macro(macro_name), _))
                if file.semantics.library.plain_macros.iter().any(|&(known, always, by_value)| {
                    known == file.names.text(macro_name) && always > 2 && !by_value
                }) =>
            {
                (file.span(node), name.to_owned())
            }
            Some((member, Kind::Member(field), _)) if file.span(member) == file.span(node) => (
                file.span(node),
                format!(
                    "{}{}{}",
                    file.names.text(field),
                    file.semantics.notation.field_separator,
                    self.codegen.dereference(name)
                ),
            ),
            _ => (file.span(node), self.codegen.dereference(name)),
        });
    }

    /// Whether a parameter already stands for this part of the copy.
    pub fn replaces(&self, span: Span) -> bool {
        self.edits.iter().any(|(edited, _)| edited.contains(span))
    }

    /// The first copy with the edits made, indented by one level.
    pub fn body(mut self) -> String {
        let first = &self.sides[0];
        let whole = first.span.of(first.text);
        let start = first.span.start as usize + whole.len() - whole.trim_start().len();
        let span = Span::new(start, start + whole.trim().len());
        self.edits.sort_by_key(|(span, _)| *span);
        let (mut text, mut at) = (String::new(), span.start);
        for (edited, replacement) in self.edits.iter().filter(|(edited, _)| span.contains(*edited)) {
            if edited.start >= at {
                text.extend([Span { start: at, end: edited.start }.of(first.text), replacement]);
                at = edited.end;
            }
        }
        text.push_str(Span { start: at, ..span }.of(first.text));

        let before = Span { start: 0, end: span.start }.of(first.text);
        let line = &before[before.rfind('\n').map_or(0, |newline| newline + 1)..];
        let indent = &line[..line.len() - line.trim_start().len()];
        // A line that goes on inside a string must stay as it is.
        let strings: Vec<Span> = first
            .language
            .tokens(&text)
            .iter()
            .filter(|token| matches!(token.kind, TokenKind::Text | TokenKind::FormatText))
            .map(|token| token.span)
            .collect();
        let mut offset = 0;
        let lines = text.split('\n').map(|line| {
            let is_in_string = strings
                .get(strings.partition_point(|string| string.end < offset))
                .is_some_and(|string| string.start < offset);
            offset += line.len() as u32 + 1;
            if is_in_string || line.trim().is_empty() {
                line.to_owned()
            } else {
                format!("    {}", line.strip_prefix(indent).unwrap_or(line))
            }
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}
