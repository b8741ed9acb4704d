//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-8.514, -12.32];

pub const WEIGHTS: [(&str, [f32; 2]); 15] = [
    ("shared phrases", [0.76, 1.216]),
    ("share of words spelled alike", [2.578, 3.447]),
    ("words that only one has", [-0.252, -0.359]),
    ("branches and loops", [0.662, 0.476]),
    ("variables set", [0.259, 0.201]),
    ("share of distinct outlines", [0.599, -0.395]),
    ("share of callees", [1.987, 1.409]),
    ("share of words in exits", [0.775, 0.801]),
    ("share of words in patterns", [-1.77, -0.589]),
    ("share of words in idioms", [-1.627, 0.234]),
    ("ends inside a branch", [-0.62, -0.486]),
    ("top-level code", [-1.403, -2.376]),
    ("share of their functions", [0.255, 0.107]),
    ("rarity of the shared phrases", [1.011, 0.558]),
    ("smallness of the project", [-1.142, -0.628]),
];
