//! Numbers and strings as most languages write them.

use super::lowering::Lowering;
use super::role::Node;
use crate::frontend::literal;
use crate::frontend::lower::Lower;
use crate::ir::{ExprId, Kind, Op};

impl Lowering<'_> {
    /// The value of some literals that stand side by side.
    pub fn text_of<'n>(&self, parts: impl IntoIterator<Item = Node<'n>>) -> String {
        let mut value = String::new();
        parts.into_iter().for_each(|part| (self.table.push_text)(self.source(part), &mut value));
        value
    }

    pub fn number(&mut self, node: Node) -> ExprId {
        let source = self.source(node);
        // The C grammar takes the sign for a part of the number.
        let unsigned = source.trim_start_matches(['-', '+']);
        let is_decimal = unsigned == "0" || !unsigned.starts_with('0');
        let kind = if is_decimal && unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
            Kind::Integer(self.file.names.intern(unsigned))
        } else {
            self.written_number(&unsigned.to_ascii_lowercase().replace('\'', ""))
        };
        let number = self.file.leaf(kind, node.span());
        match source.bytes().next() {
            Some(b'-') => self.file.add(Kind::Unary(Op::Subtract), node.span(), &[number]),
            Some(b'+') => self.file.add(Kind::Unary(Op::Add), node.span(), &[number]),
            _ => number,
        }
    }

    fn written_number(&mut self, text: &str) -> Kind {
        let is_hexadecimal = text.starts_with("0x");
        let is_float = text.contains(if is_hexadecimal { &['.', 'p'][..] } else { &['.', 'e', 'f', 'd'] });
        let suffixes: &[char] = if is_hexadecimal { &['u', 'l', 'n'] } else { &['u', 'l', 'n', 'f', 'd'] };
        let digits = text.trim_end_matches(suffixes);
        match digits.strip_prefix('0') {
            _ if is_float
                && self.table.has_one_number_type
                && let Ok(value) = digits.replace('_', "").parse::<f64>()
                && value.fract() == 0.0 =>
            {
                Kind::Integer(self.file.names.intern(&value.to_string()))
            }
            Some(octal) if !is_float && octal.starts_with(|digit: char| digit.is_ascii_digit()) => {
                literal::number(&format!("0o{octal}"), false, &mut self.file.names)
            }
            _ => literal::number(digits, is_float, &mut self.file.names),
        }
    }
}
