//! A helper often takes a part of a message as an argument. These rules put a literal argument back into the message.
//!
//! ```text
//! f"no {"user"} found"        "no " + "user"        errorf("no %s: %v", "user", err)
//! ```

use super::values::{ValueId, Values};
use crate::ir::Op;
use crate::verify::head::Head;

/// A field of a format string.
struct Field {
    range: std::ops::Range<usize>,
    /// It shows a string or an integer as it is.
    is_plain: bool,
}

/// The fields in braces, or else those that start with a `%`.
fn fields(template: &str) -> Vec<Field> {
    let braced = template.match_indices('{').filter_map(|(start, _)| {
        let end = start + template[start..].find('}')? + 1;
        Some(Field { range: start..end, is_plain: end == start + "{}".len() })
    });
    let braced = Vec::from_iter(braced);
    if !braced.is_empty() {
        return braced;
    }
    let marked = template.match_indices('%').map(|(start, _)| {
        let is_plain = template[start + 1..].starts_with(['s', 'v', 'd']);
        Field { range: start..start + "%s".len(), is_plain }
    });
    marked.collect()
}

impl Values<'_> {
    pub(super) fn formatted(&mut self, head: Head, parts: Vec<ValueId>) -> (Head, Vec<ValueId>) {
        let folded = match (head, &parts[..]) {
            (Head::Text(template), [_, ..]) => self.filled(self.text(template).to_owned(), &parts),
            (Head::Binary(Op::Add | Op::Concatenate), &[left, right]) => self.joined(head, left, right),
            (Head::Binary(Op::Remainder), &[template, values]) => self.with_remainder(template, values),
            (Head::Call, _) => self.with_format_argument(&parts),
            _ => None,
        };
        folded.unwrap_or((head, parts))
    }

    fn literal(&self, value: ValueId) -> Option<&str> {
        if let (Head::Text(text), []) = self.view(value) { Some(self.text(text)) } else { None }
    }

    /// The template with its literal values in it, and the other values. `None` if that changes nothing.
    fn filled(&mut self, mut template: String, values: &[ValueId]) -> Option<(Head, Vec<ValueId>)> {
        let fields = fields(&template);
        if fields.len() != values.len() || template.contains("{{") || template.contains("%%") {
            return None;
        }
        let mut left = Vec::new();
        for (field, &value) in fields.into_iter().zip(values).rev() {
            match self.view(value) {
                (Head::Text(text) | Head::Integer(text), inner)
                    if field.is_plain
                        && (!self.text(text).contains(['{', '%'])
                            || (!inner.is_empty() && template.contains('{'))) =>
                {
                    template.replace_range(field.range, self.text(text));
                    left.extend(inner.iter().rev());
                }
                _ => left.push(value),
            }
        }
        left.reverse();
        (left != values).then(|| (Head::Text(self.vocabulary.name(&template)), left))
    }

    fn joined(&mut self, join: Head, left: ValueId, right: ValueId) -> Option<(Head, Vec<ValueId>)> {
        let (before, last) = match self.view(left) {
            (head, &[before, last]) if head == join => (Some(before), last),
            _ => (None, left),
        };
        let text = [self.literal(last)?, self.literal(right)?].concat();
        let text = Head::Text(self.vocabulary.name(&text));
        let Some(before) = before else { return Some((text, Vec::new())) };
        Some((join, vec![before, self.add(text, Vec::new(), self.origin(last))]))
    }

    fn with_remainder(&mut self, template: ValueId, values: ValueId) -> Option<(Head, Vec<ValueId>)> {
        let origin = self.origin(template);
        let list = if self.head(values) == Head::Tuple { self.parts(values).to_vec() } else { vec![values] };
        let (text, left) = self.filled(self.literal(template)?.to_owned(), &list)?;
        let values = match left[..] {
            [] => return Some((text, left)),
            [only] => only,
            _ => self.add(Head::Tuple, left, self.origin(values)),
        };
        Some((Head::Binary(Op::Remainder), vec![self.add(text, Vec::new(), origin), values]))
    }

    /// The template is the last string before the values of its fields, or what the method is called on.
    fn with_format_argument(&mut self, parts: &[ValueId]) -> Option<(Head, Vec<ValueId>)> {
        let callee = parts[0];
        let (Head::Free(name) | Head::Field(name) | Head::Other(name)) = self.head(callee) else {
            return None;
        };
        if !self.semantics().inlining.formatting_calls.has(self.vocabulary.last_part(name)) {
            return None;
        }
        let on_template =
            self.parts(callee).first().copied().filter(|&object| self.literal(object).is_some());
        let takes_rest = |&position: &usize| {
            self.literal(parts[position]).is_some_and(|text| fields(text).len() == parts.len() - position - 1)
        };
        let position = if on_template.is_some() { 0 } else { (1..parts.len()).find(takes_rest)? };
        let template = on_template.unwrap_or(parts[position]);
        let (text, left) = self.filled(self.literal(template)?.to_owned(), &parts[position + 1..])?;
        let mut template = self.add(text, Vec::new(), self.origin(template));
        if on_template.is_some() {
            template = self.add(self.head(callee), vec![template], self.origin(callee));
        }
        Some((Head::Call, [&parts[..position], &[template], &left].concat()))
    }
}
