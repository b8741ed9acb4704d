//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-1.433, -7.414];

pub const WEIGHTS: [(&str, [f32; 2]); 12] = [
    ("shared words", [-0.411, 0.164]),
    ("share of words spelled alike", [-0.108, 1.081]),
    ("share of words in equal clauses", [0.826, 0.803]),
    ("share of words in whole blocks", [0.633, 1.0]),
    ("share of numbers outside pasted tables", [-5.86, -5.157]),
    ("share of operators and keywords", [-0.859, -0.792]),
    ("share of their passages", [0.25, -0.023]),
    ("ends inside a block", [-0.281, -0.185]),
    ("declarations in one file", [-0.951, -1.284]),
    ("long strings", [0.537, -0.713]),
    ("rarity of the shared phrases", [0.822, 0.775]),
    ("rarity of the words that only one has", [-0.062, -0.281]),
];
