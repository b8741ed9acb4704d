//! Numbers of any width, one after the other, as URL-safe Base64.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;

#[derive(Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    length: usize,
}

impl BitWriter {
    /// Gives the flag back, since what follows mostly depends on it.
    pub fn flag(&mut self, flag: bool) -> bool {
        self.bytes.resize(self.length / 8 + 1, 0);
        self.bytes[self.length / 8] |= u8::from(flag) << (7 - self.length % 8);
        self.length += 1;
        flag
    }

    /// The lowest `width` bits of a number, the highest of them first.
    pub fn number(&mut self, number: u32, width: u32) {
        (0..width).rev().for_each(|bit| _ = self.flag(number >> bit & 1 == 1));
    }

    /// A number without a fixed width: the Elias gamma code of the number plus one.
    pub fn count(&mut self, count: usize) {
        let code = count as u32 + 1;
        self.number(0, code.ilog2());
        self.number(code, code.ilog2() + 1);
    }

    pub fn finish(self) -> String {
        BASE64.encode(self.bytes)
    }
}

/// Each method gives `None` where the text is not what a [`BitWriter`] wrote.
pub struct BitReader {
    bytes: Vec<u8>,
    position: usize,
}

impl BitReader {
    pub fn new(text: &str) -> Option<Self> {
        Some(Self { bytes: BASE64.decode(text).ok()?, position: 0 })
    }

    pub fn flag(&mut self) -> Option<bool> {
        let bit = self.bytes.get(self.position / 8)? >> (7 - self.position % 8) & 1;
        self.position += 1;
        Some(bit == 1)
    }

    pub fn number(&mut self, width: u32) -> Option<u32> {
        (0..width).try_fold(0, |number, _| Some(number << 1 | u32::from(self.flag()?)))
    }

    pub fn count(&mut self) -> Option<usize> {
        let mut width = 0;
        while !self.flag()? {
            width += 1;
        }
        Some((1u32.checked_shl(width)? | self.number(width)?) as usize - 1)
    }

    /// `None` if more is left than fills the last byte.
    pub fn finish(self) -> Option<()> {
        (self.position.div_ceil(8) == self.bytes.len()).then_some(())
    }
}
