//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-8.622, -12.121];

pub const WEIGHTS: [(&str, [f32; 2]); 14] = [
    ("shared phrases", [0.795, 1.254]),
    ("share of words spelled alike", [2.427, 3.293]),
    ("words that only one has", [-0.291, -0.383]),
    ("branches and loops", [0.692, 0.442]),
    ("variables set", [0.233, 0.172]),
    ("share of distinct outlines", [0.664, -0.44]),
    ("share of callees", [2.282, 1.623]),
    ("share of words in exits", [0.941, 0.699]),
    ("share of words in patterns", [-1.747, -0.755]),
    ("ends inside a branch", [-0.638, -0.48]),
    ("top-level code", [-1.209, -2.438]),
    ("share of their functions", [0.301, 0.107]),
    ("rarity of the shared phrases", [1.022, 0.546]),
    ("smallness of the project", [-1.166, -0.631]),
];
