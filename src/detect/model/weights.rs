//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-7.579, -12.787];

pub const WEIGHTS: [(&str, [f32; 2]); 18] = [
    ("shared phrases", [0.815, 1.524]),
    ("share of words spelled alike", [2.439, 4.264]),
    ("branches and loops", [0.611, 0.413]),
    ("variables set", [0.23, 0.143]),
    ("variables set for later", [-0.443, -0.199]),
    ("variables named alike", [0.314, 0.058]),
    ("share of distinct outlines", [0.567, -0.518]),
    ("share of callees", [1.682, 1.565]),
    ("share of words in exits", [0.723, 0.828]),
    ("share of words in patterns", [-1.852, -0.868]),
    ("share of words in idioms", [-1.456, -0.353]),
    ("ends inside a branch", [-0.597, -0.406]),
    ("top-level code", [-1.327, -2.534]),
    ("share of their functions", [0.241, 0.187]),
    ("rarity of the shared phrases", [0.784, 0.29]),
    ("commonness of the shared words", [-0.181, -0.238]),
    ("rarity of the words that only one has", [-0.447, -0.469]),
    ("smallness of the project", [-1.248, -0.771]),
];
