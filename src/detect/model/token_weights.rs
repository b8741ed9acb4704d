//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-2.298, -8.893];

pub const WEIGHTS: [(&str, [f32; 2]); 11] = [
    ("share of words spelled alike", [-0.702, 1.327]),
    ("share of words in equal clauses", [0.915, 1.072]),
    ("share of words in whole blocks", [0.604, 1.04]),
    ("share of numbers outside pasted tables", [-6.367, -4.876]),
    ("share of operators and keywords", [-0.608, -1.278]),
    ("share of their passages", [0.246, 0.083]),
    ("ends inside a block", [-0.337, -0.19]),
    ("declarations in one file", [-0.899, -1.253]),
    ("long strings", [0.554, -0.782]),
    ("rarity of the shared phrases", [0.769, 1.169]),
    ("rarity of the words that only one has", [-0.147, -0.195]),
];
