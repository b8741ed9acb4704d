//! Prints the model's features of pairs of places, for `model.py`.
//!
//! `features FOLDER` reads a JSON list of pairs, each place as `[path, first line, last line]`.

use std::error::Error;
use std::io::stdin;
use std::path::PathBuf;

use clonecfg::training::{Lines, feature_names, features};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: features FOLDER < PAIRS")?);
    let pairs: Vec<[Lines; 2]> = serde_json::from_reader(stdin())?;
    println!("{}", serde_json::json!({"names": feature_names(), "pairs": features(&folder, &pairs)?}));
    Ok(())
}
