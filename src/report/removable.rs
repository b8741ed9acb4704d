//! How many lines merging a group would remove.

use rustc_hash::FxHashSet;

use super::model::Member;
use crate::detect::{self, Corpus, Group, Place, Scope};
use crate::fingerprint::hash_of_tokens;

/// Merging keeps one copy, and removes from the others what they share with it. A copy that a larger group shows is
/// counted there, and is the one kept here.
fn kept_and_removed(group: &Group) -> (usize, impl Iterator<Item = usize>) {
    let kept = group.members.iter().position(|member| member.is_shown).unwrap_or(0);
    (kept, (0..group.members.len()).filter(move |&other| other != kept && !group.members[other].is_shown))
}

/// The lines of code that the copies share with the one that is kept. `members` are those of the report.
pub fn shared_lines(corpus: &Corpus, group: &Group, members: &[Member]) -> u32 {
    let code_lines = |position: usize| {
        let lines = members[position].text_lines.clone();
        corpus.file(group.members[position].function).summary.code_lines.count(lines)
    };
    let (kept, removed) = kept_and_removed(group);
    let original = Original::new(corpus, &group.members[kept]);
    let shared =
        |position| code_lines(position).saturating_sub(original.lacks(corpus, &group.members[position]));
    // Where other groups show every copy, merging two of these would still remove one.
    let next = (kept + 1) % members.len();
    let mut removed = removed.peekable();
    let instead = removed.peek().is_none().then_some(next);
    removed.chain(instead).map(|position| shared(position).min(code_lines(kept))).sum()
}

/// The estimate of the sensitivity `low`, whose results never change: the copies' lengths times their similarity.
pub fn similar_lines(corpus: &Corpus, group: &Group, members: &[Member]) -> u32 {
    let lines = |position: usize| {
        let member = &members[position];
        let function = group.members[position].function;
        match group.scope {
            Scope::Function => corpus.function(function).own_lines,
            // Between two cells lie their outputs.
            Scope::Block if member.cell.is_some() => {
                corpus.file(function).summary.code_lines.count(member.text_lines.clone())
            }
            Scope::Block => member.end_line + 1 - member.start_line,
        }
    };
    let similar =
        |position: usize| f64::from(lines(position).min(lines(0))) * group.members[position].similarity;
    kept_and_removed(group).1.map(similar).sum::<f64>().round() as u32
}

/// What the kept copy has.
struct Original<'a> {
    steps: FxHashSet<u64>,
    outlines: FxHashSet<u32>,
    lines: FxHashSet<&'a str>,
}

impl<'a> Original<'a> {
    fn new(corpus: &'a Corpus, member: &detect::Member) -> Self {
        let file = corpus.file(member.function);
        let lines = file.lines();
        let steps = || {
            Place::of(corpus, member).into_iter().flat_map(|place| place.stretch(corpus).steps_with_words())
        };
        Self {
            steps: steps().map(|(_, words)| hash_of_tokens(words)).collect(),
            outlines: steps().map(|(step, _)| step.outline).collect(),
            lines: lines.numbers(member.span).map(|line| lines.text(line, &file.text).trim()).collect(),
        }
    }

    /// How many lines of another copy would have to stay. Those are the differing lines of its differing steps, less
    /// one for a step that differs only in values, which become arguments.
    fn lacks(&self, corpus: &Corpus, member: &detect::Member) -> u32 {
        let file = corpus.file(member.function);
        let is_lacking = |&line: &u32| {
            file.summary.code_lines.count(line..=line) > 0
                && !self.lines.contains(file.lines().text(line, &file.text).trim())
        };
        let mut lacking = FxHashSet::default();
        let steps =
            Place::of(corpus, member).into_iter().flat_map(|place| place.stretch(corpus).steps_with_words());
        for (step, _) in steps.filter(|(_, words)| !self.steps.contains(&hash_of_tokens(words))) {
            let own = file.lines().numbers(step.head());
            lacking.extend(own.filter(is_lacking).skip(self.outlines.contains(&step.outline).into()));
        }
        lacking.len() as u32
    }
}
