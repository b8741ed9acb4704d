//! The words of names in the code.

use crate::ir::{ExprId, Kind};
use crate::refactor::interface::{Fragment, is_among};

pub type Words = Vec<String>;

/// Words that say too little to be a name by themselves, or to end one.
const WEAK: &str = "a add all and arg args as at by do eval expr for from get has in into is make new obj of old on opt or other out outs parse res result results ret set temp the tmp to top try val value with";

pub fn is_weak(word: &str) -> bool {
    word.len() < 3 || is_among(WEAK, word)
}

/// The lower-case words of a name, whatever its style.
pub fn words(name: &str) -> Words {
    let mut words = vec![String::new()];
    let letters = Vec::from_iter(name.chars());
    for (at, &letter) in letters.iter().enumerate() {
        let follows_lower = at > 0 && letters[at - 1].is_lowercase();
        let starts_word = letter.is_uppercase()
            && (follows_lower || letters.get(at + 1).is_some_and(|next| next.is_lowercase()));
        if starts_word || !letter.is_alphanumeric() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
    }
    words.retain(|word| word.starts_with(char::is_alphabetic));
    words
}

/// The words that all names have. `ndarray` counts as having `array`.
pub fn common(names: &[&str]) -> Words {
    let all: Vec<Vec<String>> = names.iter().map(|name| words(name)).collect();
    let has = |own: &Vec<String>, word: &String| {
        own.iter().any(|own| own == word || (word.len() > 3 && own.ends_with(word)))
    };
    let shared = all.iter().map(|own| {
        Vec::from_iter(own.iter().filter(|word| all.iter().all(|other| has(other, word))).cloned())
    });
    shared.min_by_key(|shared| std::cmp::Reverse(shared.len())).unwrap_or_default()
}

/// The last name in an expression, such as `rows` in `self.rows[0]`.
pub fn noun<'a>(copy: &Fragment<'a>, node: ExprId) -> Option<&'a str> {
    let file = copy.file;
    file.descendants(node).find_map(|node| match file.kind(node) {
        Kind::Var(symbol) | Kind::Bind(symbol) => {
            Some(file.symbol_name(symbol)).filter(|name| *name != file.semantics.names.receiver)
        }
        Kind::Field(name) | Kind::Path(name) | Kind::Constant(name) | Kind::Own(name) => {
            Some(file.semantics.names.last_part(file.names.text(name)))
        }
        _ => None,
    })
}

/// Whether some words are enough for a name.
pub fn is_telling(words: &[String]) -> bool {
    !words.iter().all(|word| is_weak(word))
}

/// Some words as one name, in the style of the language.
pub fn compound(copy: &Fragment, name: &[String]) -> String {
    (copy.file.semantics.names.compound)(&Vec::from_iter(name.iter().map(String::as_str)))
}
