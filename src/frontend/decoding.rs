//! The text that a language reads in a file's bytes, and the lines of the file on which that text stands.

use super::registry::Language;
use super::{double_byte, notebook};
use crate::source::{Lines, MAX_FILE_BYTES, Unreadable, decode, decode_as, decode_with_nuls, has_nul};

impl Language {
    /// The source code in a file's bytes.
    pub(crate) fn decode(self, path: &str, bytes: Vec<u8>) -> Result<String, Unreadable> {
        if self.is_notebook(path) {
            return notebook::code_of(&decode(bytes)?, self.name(), self.frontend());
        }
        if self.manifest().may_hold_nul {
            return decode_with_nuls(bytes);
        }
        let declared = self.declared_encoding(&bytes);
        if declared.is_none()
            && encoding_rs::Encoding::for_bom(&bytes).is_none()
            && str::from_utf8(&bytes).is_err()
        {
            return double_byte::text_of(&bytes, self.frontend());
        }
        decode_as(bytes, declared)
    }

    /// The source code in the text that an editor has of a file.
    pub(crate) fn decode_text(self, path: &str, text: &str) -> Result<String, Unreadable> {
        if text.len() as u64 > MAX_FILE_BYTES {
            return Err(Unreadable::TooLarge(MAX_FILE_BYTES));
        }
        // The mark overrides an encoding that the text declares, which the editor has already applied.
        self.decode(path, ["\u{feff}", text.trim_start_matches('\u{feff}')].concat().into_bytes())
    }

    pub(crate) fn declared_encoding(self, bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
        self.frontend().declared_encoding(bytes)
    }

    /// The lines of a decoded text, which know their numbers in the file.
    pub(crate) fn lines_of(self, path: &str, text: &str) -> Lines {
        Lines::new(text).with_moved(self.note_in(path, text).moved)
    }

    /// Whether earlier releases decoded less of the file that has this text, or refused it.
    pub(super) fn is_newly_decoded(self, path: &str, text: &str) -> bool {
        self.note_in(path, text).is_newly_read || double_byte::has_stand_ins(text) || has_nul(text)
    }

    /// Only a notebook has one. In any other file the same comment is the user's.
    fn note_in(self, path: &str, text: &str) -> notebook::Note {
        self.is_notebook(path).then(|| notebook::Note::ending(text)).flatten().unwrap_or_default()
    }
}
