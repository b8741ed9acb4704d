//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-2.568, -8.975];

pub const WEIGHTS: [(&str, [f32; 2]); 11] = [
    ("share of words spelled alike", [-0.425, 1.398]),
    ("share of words in equal clauses", [0.898, 1.063]),
    ("share of words in whole blocks", [0.562, 1.024]),
    ("share of numbers outside pasted tables", [-6.239, -4.857]),
    ("share of operators and keywords", [-0.359, -1.172]),
    ("share of their passages", [0.242, 0.047]),
    ("ends inside a block", [-0.326, -0.194]),
    ("declarations in one file", [-0.992, -1.293]),
    ("long strings", [0.548, -0.763]),
    ("rarity of the shared phrases", [0.742, 1.165]),
    ("rarity of the words that only one has", [-0.104, -0.178]),
];
