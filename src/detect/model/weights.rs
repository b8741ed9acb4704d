//! Written by `python3 bench/model.py fit`. Each pair is for the confidence and the worth.

// A fitted number may happen to look like a constant of mathematics.
#![allow(clippy::approx_constant)]

pub const BASE: [f32; 2] = [-7.416, -12.806];

pub const WEIGHTS: [(&str, [f32; 2]); 18] = [
    ("shared phrases", [0.804, 1.536]),
    ("share of words spelled alike", [1.963, 4.262]),
    ("branches and loops", [0.631, 0.398]),
    ("variables set", [0.214, 0.033]),
    ("variables set for later", [-0.374, -0.176]),
    ("variables named alike", [0.291, 0.146]),
    ("share of distinct outlines", [0.797, -0.483]),
    ("share of callees", [1.523, 2.226]),
    ("share of words in exits", [0.669, 0.554]),
    ("share of words in patterns", [-1.902, -0.858]),
    ("share of words in idioms", [-1.156, -0.358]),
    ("ends inside a branch", [-0.591, -0.406]),
    ("top-level code", [-1.46, -2.589]),
    ("share of their functions", [0.125, 0.251]),
    ("rarity of the shared phrases", [0.847, 0.307]),
    ("commonness of the shared words", [-0.185, -0.287]),
    ("rarity of the words that only one has", [-0.419, -0.446]),
    ("smallness of the project", [-1.312, -0.951]),
];
