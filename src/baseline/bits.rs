//! Numbers of any width, one after the other, as text.
//!
//! The text has 91 characters that JSON need not escape. Two of them hold 13 bits, and a last one alone holds 6.

const BASE: u32 = 91;
const PAIR_BITS: usize = 13;
const SINGLE_BITS: usize = 6;

/// They are those from `#` to `~`, with `!` for the backslash.
fn character(digit: u32) -> char {
    match b'#' + digit as u8 {
        b'\\' => '!',
        byte => byte.into(),
    }
}

fn digit(character: u8) -> Option<u32> {
    let byte = if character == b'!' { b'\\' } else { character };
    Some(byte.checked_sub(b'#')?.into()).filter(|&digit| digit < BASE)
}

#[derive(Default)]
pub struct BitWriter(Vec<bool>);

impl BitWriter {
    /// Gives the flag back, since what follows mostly depends on it.
    pub fn flag(&mut self, flag: bool) -> bool {
        self.0.push(flag);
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
        let mut text = String::new();
        for bits in self.0.chunks(PAIR_BITS) {
            let number = bits.iter().rev().fold(0, |number, &bit| number << 1 | u32::from(bit));
            text.push(character(number % BASE));
            text.extend((bits.len() > SINGLE_BITS).then(|| character(number / BASE)));
        }
        text
    }
}

/// Each method gives `None` where the text is not what a [`BitWriter`] wrote.
pub struct BitReader {
    bits: std::vec::IntoIter<bool>,
}

impl BitReader {
    pub fn new(text: &str) -> Option<Self> {
        let mut bits = Vec::new();
        for pair in text.as_bytes().chunks(2) {
            let number = pair.iter().rev().try_fold(0, |number, &byte| Some(number * BASE + digit(byte)?))?;
            let width = if pair.len() == 2 { PAIR_BITS } else { SINGLE_BITS };
            if number >> width != 0 {
                return None;
            }
            bits.extend((0..width).map(|bit| number >> bit & 1 == 1));
        }
        Some(Self { bits: bits.into_iter() })
    }

    pub fn flag(&mut self) -> Option<bool> {
        self.bits.next()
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

    /// `None` if more is left than the zeros that fill the last character.
    pub fn finish(mut self) -> Option<()> {
        (self.bits.len() <= SINGLE_BITS && self.bits.all(|bit| !bit)).then_some(())
    }
}
