//! What a comment can suppress: functions with their overloads, classes and namespaces.

use super::lowering::{Lowering, Overload};
use super::role::Node;
use crate::frontend::comments::MARKER;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::TokenKind;
use crate::ir::{ExprId, Item, NewlyRead, ReadSince, Span};

impl<'a> Lowering<'a> {
    /// Lets a comment above the statement that has `node` suppress it.
    pub fn note_item(&mut self, node: Node, body: Node) {
        let start = body.span().start;
        let header_end = match self.stream.at(start).checked_sub(1) {
            Some(previous) if self.table.has_bare_bodies && start > node.span().start => {
                self.stream.tokens[previous].span.end
            }
            _ => start + 1,
        };
        let item = Item { header: self.header(node, header_end), end: node.span().end };
        let name = self.name_of(node);
        let mut next = item.header.start;
        while let Some(Overload { header, .. }) = self
            .overloads
            .pop()
            .filter(|overload| overload.name == name && self.shares_block(overload.header, next))
        {
            self.note_newer_item(Item { header, ..item });
            next = header.start;
        }
        self.overloads.clear();
        self.file.items.push(item);
    }

    pub fn note_namespace(&mut self, node: Node, body: Node) {
        let header = self.header(node, body.span().start + 1);
        self.note_newer_item(Item { header, end: node.span().end });
    }

    /// Lowers a signature, to nothing.
    pub fn overload(&mut self, node: Node) -> ExprId {
        let overload = Overload { name: self.name_of(node), header: self.header(node, node.span().end) };
        self.overloads.push(overload);
        self.absent(node)
    }

    /// Earlier releases obeyed no comment on such an item, so their baselines have the copies in it.
    fn note_newer_item(&mut self, item: Item) {
        let header = self.stream.within(item.header);
        let mut around = header.start..=(header.end + 1).min(self.stream.tokens.len());
        if around.any(|token| self.stream.gap(token).contains(MARKER)) {
            self.file.newly_read.push(NewlyRead { span: item.header, since: ReadSince::Format4 });
        }
        self.file.items.push(item);
    }

    fn header(&mut self, node: Node, end: u32) -> Span {
        Span {
            start: (self.stream.boundaries.header_start)(
                self.stream,
                self.item.take().unwrap_or(node.span()).start,
            ),
            end,
        }
    }

    fn name_of(&self, node: Node) -> &'a str {
        node.field(Field::Name).map_or("", |name| self.source(name))
    }

    /// Whether an offset lies in the same block as some code before it.
    fn shares_block(&self, code: Span, offset: u32) -> bool {
        let between = self.stream.at(code.end)..self.stream.at(offset);
        !self.stream.unbracketed(between).any(|token| self.stream.has_kind(token, TokenKind::Close))
    }
}
