//! Prints the model's features of pairs of places, for `model.py`.
//!
//! `features FOLDER graph|tokens` reads a JSON list of pairs, each place as `[path, first line, last line]`.

use std::error::Error;
use std::io::stdin;

use clonecfg::training::{Lines, feature_names, features};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, folder, matched_by] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: features FOLDER graph|tokens < PAIRS".into());
    };
    let matched_by = serde_json::from_value(matched_by.as_str().into())?;
    let pairs: Vec<[Lines; 2]> = serde_json::from_reader(stdin())?;
    let features = features(folder.as_ref(), matched_by, &pairs)?;
    println!("{}", serde_json::json!({"names": feature_names(matched_by), "pairs": features}));
    Ok(())
}
