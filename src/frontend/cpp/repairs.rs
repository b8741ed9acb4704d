//! Steps around the gaps of the grammar that are too rare to look for in every draft, and around macros as C does.

use crate::frontend::c_family::macros::{self, is_like_macro};
use crate::frontend::driver::{Failure, Patch, Stream};

/// How many brackets out a macro is looked for.
const MAX_DEPTH: usize = 16;

/// From the least change to the greatest.
pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    let token = failure.token;
    let mut repairs = Vec::new();
    // `Offset{base} += 2`
    let sign = (token.saturating_sub(2)..=token).find(|&index| stream.before(index) == "}");
    if let Some(sign) = sign.filter(|&sign| (sign..sign + 3).any(|index| stream.is(index, "="))) {
        let name = stream.partner(sign - 1).saturating_sub(1);
        repairs
            .extend(stream.is_word(name).then(|| vec![Patch::insert(name, "("), Patch::insert(sign, ")")]));
    }
    // A value that another file holds.
    if stream.gap(token).contains("#include") {
        repairs.push(vec![Patch::insert(token, "0")]);
    }
    repairs.extend(macros::repairs(stream, failure));
    // A macro whose arguments hold the statement.
    let around = stream.around(token).take(MAX_DEPTH);
    let lists = around.filter(|&list| stream.is(list, "(") && is_like_macro(stream, list.wrapping_sub(1)));
    repairs.extend(lists.map(|list| vec![Patch::replace(stream.inside(list), "_")]));
    repairs
}
