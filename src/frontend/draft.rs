//! The text that a grammar parses, with the way back to the source.
//!
//! Leaving out comments, indentation and the contents of strings makes parsing, which dominates a
//! scan, much cheaper. It is also where a gap in a grammar is stepped around.

use crate::ir::Span;

#[derive(Clone, Copy)]
struct Piece {
    /// Where it starts in the draft.
    at: u32,
    /// What it stands for. A piece of another length maps only as a whole.
    source: Span,
    verbatim: bool,
}

#[derive(Default)]
pub struct Draft {
    pub text: Vec<u8>,
    pieces: Vec<Piece>,
    is_at_line_end: bool,
}

impl Piece {
    /// Where `at` is in the source, if the piece is a copy of it.
    fn offset(&self, at: u32) -> Option<u32> {
        self.verbatim.then(|| (self.source.start + (at - self.at)).min(self.source.end))
    }
}

impl Draft {
    pub fn with_capacity(bytes: usize) -> Self {
        Self { text: Vec::with_capacity(bytes), ..Self::default() }
    }

    /// Appends a token as it is, apart from the one before if it is apart in the source.
    pub fn copy(&mut self, source: &str, span: Span) {
        let gap = self.separate(span);
        match self.pieces.last_mut() {
            Some(last) if last.verbatim && last.source.end + gap == span.start => {
                last.source.end = span.end;
            }
            _ => self.pieces.push(Piece { at: self.text.len() as u32, source: span, verbatim: true }),
        }
        self.text.extend_from_slice(&source.as_bytes()[span.range()]);
    }

    /// Appends `text` in the place of `span`.
    pub fn replace(&mut self, span: Span, text: &str) {
        self.separate(span);
        self.attach(span, text);
    }

    /// Like [`Self::replace`], but never with a space before it.
    pub fn attach(&mut self, span: Span, text: &str) {
        self.pieces.push(Piece { at: self.text.len() as u32, source: span, verbatim: false });
        self.text.extend_from_slice(text.as_bytes());
    }

    /// Appends text that stands for nothing, at `offset` of the source.
    pub fn insert(&mut self, offset: u32, text: &str) {
        self.attach(Span { start: offset, end: offset }, text);
    }

    /// Puts the next token on a new line.
    pub fn end_line(&mut self) {
        self.is_at_line_end = true;
    }

    fn separate(&mut self, next: Span) -> u32 {
        let apart = self.pieces.last().is_some_and(|last| last.source.end != next.start);
        let is_at_line_end = std::mem::take(&mut self.is_at_line_end);
        if apart {
            self.text.push(if is_at_line_end { b'\n' } else { b' ' });
        }
        u32::from(apart)
    }

    /// The source offset of the byte at `at`. `hint` speeds up calls that come in order.
    pub fn start(&self, at: u32, hint: &mut usize) -> u32 {
        self.piece(at, hint).map_or(0, |piece| piece.offset(at).unwrap_or(piece.source.start))
    }

    /// The source offset of the end of a token that ends at `at`.
    pub fn end(&self, at: u32, hint: &mut usize) -> u32 {
        self.piece(at.saturating_sub(1), hint).map_or(0, |piece| piece.offset(at).unwrap_or(piece.source.end))
    }

    fn piece(&self, at: u32, hint: &mut usize) -> Option<&Piece> {
        while *hint > 0 && self.pieces[*hint].at > at {
            *hint -= 1;
        }
        while self.pieces.get(*hint + 1).is_some_and(|next| next.at <= at) {
            *hint += 1;
        }
        self.pieces.get(*hint)
    }
}
