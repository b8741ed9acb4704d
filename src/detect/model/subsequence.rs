//! The length of the longest common subsequence, 64 items at a time (Hyyrö, 2004).

use crate::detect::ranges::equal_ends;

/// An item has two small numbers, and equals any other with which it shares one.
pub type Item = [u32; 2];

/// Longer sequences are compared part by part. That keeps the time linear, and misses only what moved across a cut.
const MOST_ITEMS: usize = 1 << 12;

/// Reuses its tables from one pair of sequences to the next.
#[derive(Default)]
pub struct Subsequences {
    /// For each number, where the current 64 items of the left sequence have it.
    positions: Vec<u64>,
    /// For each item of the right sequence, what the 64 before the current ones carry over.
    carries: Vec<bool>,
}

impl Subsequences {
    /// All numbers are less than `limit`.
    pub fn longest<'a>(&mut self, [left, right]: [&'a [Item]; 2], limit: usize) -> usize {
        let (prefix, suffix) = equal_ends(left, right);
        let [left, right] = [left, right].map(|items| &items[prefix..items.len() - suffix]);

        let parts = left.len().min(right.len()).div_ceil(MOST_ITEMS).max(1);
        let part = |items: &'a [Item], part: usize| {
            &items[items.len() * part / parts..items.len() * (part + 1) / parts]
        };
        let lengths = (0..parts).map(|number| self.exactly([part(left, number), part(right, number)], limit));
        prefix + suffix + lengths.sum::<usize>()
    }

    fn exactly(&mut self, [left, right]: [&[Item]; 2], limit: usize) -> usize {
        self.positions.resize(limit.max(self.positions.len()), 0);
        self.carries.clear();
        self.carries.resize(right.len(), false);
        let mut length = 0;
        for block in left.chunks(64) {
            for (position, item) in block.iter().enumerate() {
                item.iter().for_each(|&number| self.positions[number as usize] |= 1 << position);
            }
            let mut unmatched = u64::MAX;
            for (item, carry) in right.iter().zip(&mut self.carries) {
                let equal = self.positions[item[0] as usize] | self.positions[item[1] as usize];
                let sum;
                (sum, *carry) = unmatched.carrying_add(unmatched & equal, *carry);
                unmatched = sum | (unmatched & !equal);
            }
            length += unmatched.count_zeros() as usize;
            block.as_flattened().iter().for_each(|&number| self.positions[number as usize] = 0);
        }
        length
    }
}

#[test]
fn the_length_is_that_of_the_plain_table() {
    let mut subsequences = Subsequences::default();
    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut sequence =
            || Vec::from_iter((0..random.usize(..200)).map(|_| [random.u32(..9), random.u32(9..40)]));
        let (left, right) = (sequence(), sequence());
        let mut table = vec![vec![0; right.len() + 1]; left.len() + 1];
        for (i, a) in left.iter().enumerate() {
            for (j, b) in right.iter().enumerate() {
                let taken = table[i][j] + usize::from(a[0] == b[0] || a[1] == b[1]);
                table[i + 1][j + 1] = taken.max(table[i][j + 1]).max(table[i + 1][j]);
            }
        }
        assert_eq!(subsequences.longest([&left, &right], 40), table[left.len()][right.len()], "seed {seed}");
    }
}
