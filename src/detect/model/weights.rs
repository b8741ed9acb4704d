//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-9.061, -12.592];

pub const WEIGHTS: [(&str, [f32; 2]); 14] = [
    ("shared phrases", [0.782, 1.228]),
    ("share of words spelled alike", [2.443, 3.292]),
    ("words that only one has", [-0.314, -0.39]),
    ("branches and loops", [0.733, 0.452]),
    ("variables set", [0.267, 0.221]),
    ("share of distinct outlines", [1.114, 0.264]),
    ("share of callees", [2.428, 1.534]),
    ("share of words in exits", [0.926, 0.641]),
    ("share of words in patterns", [-1.548, -0.433]),
    ("ends inside a branch", [-0.646, -0.483]),
    ("top-level code", [-1.226, -2.379]),
    ("share of their functions", [0.298, 0.101]),
    ("rarity of the shared phrases", [1.006, 0.503]),
    ("smallness of the project", [-1.15, -0.586]),
];
