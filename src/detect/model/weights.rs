//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-8.71, -12.193];

pub const WEIGHTS: [(&str, [f32; 2]); 14] = [
    ("shared phrases", [0.809, 1.266]),
    ("share of words spelled alike", [2.465, 3.344]),
    ("words that only one has", [-0.294, -0.384]),
    ("branches and loops", [0.697, 0.44]),
    ("variables set", [0.235, 0.172]),
    ("share of distinct outlines", [0.627, -0.488]),
    ("share of callees", [2.29, 1.615]),
    ("share of words in exits", [0.943, 0.697]),
    ("share of words in patterns", [-1.614, -0.558]),
    ("ends inside a branch", [-0.648, -0.488]),
    ("top-level code", [-1.227, -2.471]),
    ("share of their functions", [0.305, 0.1]),
    ("rarity of the shared phrases", [1.037, 0.553]),
    ("smallness of the project", [-1.183, -0.641]),
];
