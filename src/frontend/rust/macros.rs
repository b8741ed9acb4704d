//! Rust macro calls. Arguments are read as expressions if they parse as such, then as statements,
//! and failing both as normalised tokens.

use std::ops::Range;

use super::expression::text_value;
use super::grammar::{K, Node};
use super::lowering::Lowering;
use super::recovery::Enclosure;
use crate::frontend::TokenKind;
use crate::frontend::lower::Lower;
use crate::ir::{ExprId, Kind, Purpose, Span, Unlowered};

/// Macros whose arguments are code to be printed, not code of this crate.
fn quotes(name: &str) -> bool {
    matches!(name, "quote" | "quote_spanned" | "parse_quote" | "parse_quote_spanned" | "stringify")
}

impl<'a> Lowering<'a> {
    /// The macro's name without its path, and the token that opens its arguments.
    fn invocation(&self, node: Node) -> (&'a str, usize) {
        let open = self.stream.at(node.child(K::TokenTree).unwrap_or(node).span().start);
        (self.stream.word(open.wrapping_sub(2)), open)
    }

    pub(super) fn item_macro(&mut self, node: Node) {
        let (name, open) = self.invocation(node);
        let tokens = self.stream.inside(open);
        let declares =
            tokens.clone().any(|index| matches!(self.stream.word(index), "fn" | "enum" | "struct"));
        if quotes(name) || (declares && self.try_items(tokens.clone(), &[])) {
            return;
        }
        self.note_unlowered(Some(node), Purpose::MacroCall);
        if declares {
            self.recover(tokens, Enclosure::Macro);
        }
    }

    /// No draft has the bodies of `macro_rules!`.
    pub(super) fn note_macro_definitions(&mut self) {
        let stream = self.stream;
        let names = stream.text.match_indices("macro_rules").map(|(offset, _)| stream.at(offset as u32));
        let is_definition =
            |&name: &usize| stream.is(name, "macro_rules") && stream.has_kind(name + 3, TokenKind::Open);
        for name in names.filter(is_definition) {
            let span = stream.span(name..stream.partner(name + 3) + 1);
            let purpose = Purpose::MacroDefinition(self.file.names.intern(stream.word(name + 2)));
            self.file.unlowered.push(Unlowered { span, owner: None, purpose });
        }
    }

    pub(super) fn macro_call(&mut self, node: Node) -> ExprId {
        let ((spelling, open), span) = (self.invocation(node), node.span());
        let tokens = self.stream.inside(open);
        if spelling == "matches"
            && let Some(test) = self.matches(tokens.clone(), span)
        {
            return test;
        }
        let name = self.file.names.intern(spelling);
        let arguments = if quotes(spelling) {
            None
        } else {
            self.expressions(tokens.clone()).or_else(|| self.statements(tokens.clone()))
        };
        let arguments = arguments.unwrap_or_else(|| {
            self.item_macro(node);
            vec![self.token_list(tokens)]
        });
        match (spelling, &arguments[..]) {
            ("try" | "r#try", [_]) => self.file.add(Kind::Propagate, span, &arguments),
            ("assert", [_, ..]) => self.file.add(Kind::Assert, span, &arguments),
            ("panic" | "unreachable" | "todo" | "unimplemented", _) => {
                let error = self.file.add(Kind::Macro(name), span, &arguments);
                self.file.add(Kind::Raise, span, &[error])
            }
            _ => self.file.add(Kind::Macro(name), span, &arguments),
        }
    }

    fn expressions(&mut self, tokens: Range<usize>) -> Option<Vec<ExprId>> {
        if tokens.is_empty() {
            return Some(Vec::new());
        }
        let syntax = self.parse(&self.stream.draft("[", tokens, "];", &[]))?;
        let list = syntax.root().first()?.first().filter(|list| list.kind() == K::ArrayExpression)?;
        if list.has(";") {
            return Some(vec![self.expression(list)]);
        }
        let assignments = list.children().filter(|argument| argument.kind() == K::AssignmentExpression);
        let named = Vec::from_iter(assignments.filter_map(Node::first));
        let mut arguments = Vec::new();
        for argument in list.children() {
            match (argument.kind(), argument.first()) {
                (K::StringLiteral | K::RawStringLiteral, _) => {
                    self.format_string(argument.span(), &named, &mut arguments)
                }
                (K::AssignmentExpression, Some(key)) if key.kind() == K::Identifier => {
                    let member = Kind::Member(self.name(key));
                    arguments.push(self.list(member, argument.span(), argument.last(), Self::expression));
                }
                _ => arguments.push(self.expression(argument)),
            }
        }
        Some(arguments)
    }

    /// Reads `"{x}"` as `"{}", x`.
    fn format_string(&mut self, span: Span, named: &[Node], arguments: &mut Vec<ExprId>) {
        let source = span.of(self.stream.text);
        let (mut template, mut captures, mut copied) = (String::new(), Vec::new(), 0);
        for word in captured_words(source) {
            let spelling = &source[word.clone()];
            let [name, raw] = [spelling, &format!("r#{spelling}")].map(|text| self.file.names.intern(text));
            let name = if self.scopes.lookup(raw).is_some() { raw } else { name };
            let is_constant = spelling.len() > 1 && !spelling.contains(char::is_lowercase);
            if (self.scopes.lookup(name).is_some() || is_constant)
                && !named.iter().any(|&key| self.source(key) == spelling)
            {
                template.push_str(&source[copied..word.start]);
                copied = word.end;
                let start = span.start as usize;
                captures.push(self.variable(name, Span::new(start + word.start, start + word.end)));
            }
        }
        template.push_str(&source[copied..]);
        let value = self.file.names.intern(&text_value(&template));
        arguments.push(self.file.leaf(Kind::Text(value), span));
        arguments.extend(captures);
    }

    fn statements(&mut self, tokens: Range<usize>) -> Option<Vec<ExprId>> {
        let span = self.stream.span(tokens.clone());
        let syntax = self.parse(&self.stream.draft("{", tokens, "}", &[]))?;
        let block = syntax.root().first()?.child(K::Block)?;
        Some(vec![self.deferred(span, block, false)])
    }

    /// `matches!(value, pattern if guard)` is the condition `let pattern = value && guard`.
    fn matches(&mut self, tokens: Range<usize>, span: Span) -> Option<ExprId> {
        let stream = self.stream;
        let comma = stream.unbracketed(tokens.clone()).find(|&index| stream.is(index, ","))?;
        let end = tokens.end - usize::from(stream.is(tokens.end - 1, ","));
        let mut draft = stream.draft("match (", tokens.start..comma, ") {", &[]);
        stream.write(comma + 1..end, &[], &mut draft);
        draft.insert(span.end, " => 0 }");
        let syntax = self.parse(&draft)?;
        let whole = syntax.root().first()?.child(K::MatchExpression)?;
        let (subject, arm) = (whole.first()?.first()?, whole.last()?.first()?);
        let value = self.expression(subject);
        let scope = self.scopes.open();
        let (pattern, guard) = self.arm_test(arm);
        self.scopes.close(scope, &mut self.file, span.end);
        let test = self.file.add(Kind::Matches, span, &[value, pattern]);
        Some(self.file.present(guard).map_or(test, |guard| self.file.add(Kind::And, span, &[test, guard])))
    }

    fn token_list(&mut self, tokens: Range<usize>) -> ExprId {
        let stream = self.stream;
        let mut leaves = Vec::new();
        let is_significant = |&index: &usize| !stream.is_trailing_comma(index) && !stream.is(index, "mut");
        for index in tokens.clone().filter(is_significant) {
            let span = stream.tokens[index].span;
            match stream.tokens[index].kind {
                TokenKind::Text if !stream.word(index).ends_with('\'') => {
                    self.format_string(span, &[], &mut leaves)
                }
                TokenKind::Text | TokenKind::Number => leaves.push(self.literal(span)),
                TokenKind::Word => leaves.push(self.word(index, span)),
                _ => {
                    let name = self.file.names.intern(stream.word(index));
                    leaves.push(self.file.leaf(Kind::Token(name), span));
                }
            }
        }
        self.file.add(Kind::Tokens, stream.span(tokens), &leaves)
    }

    /// A word among tokens is a variable, unless its neighbours show otherwise.
    fn word(&mut self, index: usize, span: Span) -> ExprId {
        let stream = self.stream;
        let name = self.file.names.intern(stream.word(index));
        let is_member = stream.before(index) == "." && stream.word(index.wrapping_sub(2)) != ".";
        let is_called =
            stream.is(index + 1, "(") || (stream.is(index + 1, "!") && !stream.is(index + 2, "="));
        if is_called
            && (is_member || (self.scopes.lookup(name).is_none() && self.context.function != Some(name)))
        {
            return self.file.leaf(Kind::Constant(name), span);
        }
        if is_member { self.file.leaf(Kind::Field(name), span) } else { self.variable(name, span) }
    }
}

/// The names in `{name}`, `{name:?}` and `{:width$}`.
fn captured_words(source: &str) -> Vec<Range<usize>> {
    let bytes = source.as_bytes();
    let (mut words, mut at, mut in_field) = (Vec::new(), 0, false);
    while at < bytes.len() {
        let end = crate::frontend::token::word_end(bytes, at);
        match bytes[at] {
            b'{' if bytes.get(at + 1) == Some(&b'{') => at += 1,
            b'{' => in_field = !bytes[..at].ends_with(b"\\u"),
            b'}' => in_field = false,
            first if in_field && end > at && !first.is_ascii_digit() => {
                let next = bytes.get(end);
                if next == Some(&b'$') || (bytes[at - 1] == b'{' && matches!(next, Some(b'}' | b':'))) {
                    words.push(at..end);
                }
                at = end - 1;
            }
            _ => {}
        }
        at += 1;
    }
    words
}
