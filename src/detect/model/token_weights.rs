//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-1.046, -7.169];

pub const WEIGHTS: [(&str, [f32; 2]); 12] = [
    ("shared words", [-0.443, 0.128]),
    ("share of words spelled alike", [-0.605, 0.871]),
    ("share of words in equal clauses", [0.958, 0.829]),
    ("share of words in whole blocks", [0.621, 0.956]),
    ("share of numbers outside pasted tables", [-4.813, -3.763]),
    ("share of operators and keywords", [-0.735, -0.766]),
    ("share of their passages", [0.317, 0.049]),
    ("ends inside a block", [-0.283, -0.16]),
    ("declarations in one file", [-0.912, -1.251]),
    ("long strings", [0.591, -0.692]),
    ("rarity of the shared phrases", [0.821, 0.779]),
    ("rarity of the words that only one has", [-0.056, -0.269]),
];
