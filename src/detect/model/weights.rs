//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-7.569, -12.749];

pub const WEIGHTS: [(&str, [f32; 2]); 18] = [
    ("shared phrases", [0.826, 1.514]),
    ("share of words spelled alike", [2.409, 4.194]),
    ("branches and loops", [0.621, 0.417]),
    ("variables set", [0.247, 0.131]),
    ("variables set for later", [-0.446, -0.199]),
    ("variables named alike", [0.263, 0.08]),
    ("share of distinct outlines", [0.572, -0.512]),
    ("share of callees", [1.758, 1.579]),
    ("share of words in exits", [0.701, 0.817]),
    ("share of words in patterns", [-1.894, -0.854]),
    ("share of words in idioms", [-1.409, -0.305]),
    ("ends inside a branch", [-0.594, -0.407]),
    ("top-level code", [-1.362, -2.534]),
    ("share of their functions", [0.154, 0.163]),
    ("rarity of the shared phrases", [0.78, 0.303]),
    ("commonness of the shared words", [-0.176, -0.24]),
    ("rarity of the words that only one has", [-0.437, -0.47]),
    ("smallness of the project", [-1.223, -0.787]),
];
