//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-2.162, -8.797];

pub const WEIGHTS: [(&str, [f32; 2]); 12] = [
    ("shared words", [-0.249, 0.469]),
    ("share of words spelled alike", [0.398, 1.148]),
    ("share of words in equal clauses", [0.18, 0.431]),
    ("share of words in whole blocks", [0.633, 0.985]),
    ("share of numbers outside pasted tables", [-5.125, -3.69]),
    ("share of operators and keywords", [-0.944, -0.494]),
    ("share of their passages", [0.144, -0.202]),
    ("ends inside a block", [-0.338, -0.191]),
    ("declarations in one file", [-1.207, -1.536]),
    ("long strings", [0.644, -0.848]),
    ("rarity of the shared phrases", [0.923, 0.868]),
    ("rarity of the words that only one has", [-0.223, -0.511]),
];
