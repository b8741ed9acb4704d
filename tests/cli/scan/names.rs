//! The names and lines under which functions are listed.

use super::report::text;
use super::samples::{Language, Language::Python, Language::Rust};

fn listed(language: Language, source: &str) -> Vec<String> {
    let rows = language.project(&[source]).fingerprints(&[]);
    rows.iter()
        .map(|row| format!("{} {}-{}", text(&row["name"]), row["start_line"], row["end_line"]))
        .collect()
}

#[test]
fn python_names_hold_their_classes_and_functions() {
    let source = "\
@decorated
async def outer():
    def inner(): return lambda: 1
    class Local:
        def method(self): pass
    # A comment after the last statement.

class Store:
    class Row:
        @property
        def größe(
            self,
        ):
            return 1
if ready:
    def twice(): pass
else:
    def twice(): pass
";
    let expected = [
        "outer 2-5",
        "outer.inner 3-3",
        "outer.Local.method 5-5",
        "Store.Row.größe 11-14",
        "twice 16-16",
        "twice 18-18",
    ];
    assert_eq!(listed(Python, source), expected);
}

#[test]
fn rust_names_hold_their_modules_and_types() {
    let source = "\
/// Documented.
#[inline]
pub async fn outer() {
    fn inner() { let _ = || 1; }
}
mod disk {
    impl<'a, T: Clone> Store<'a, T> { fn load(&self) {} }
    impl std::fmt::Display for crate::Row<u8> { fn fmt(&self) {} }
    trait Shape { fn declared(&self); fn provided(&self) {} }
}
cfg_rt! { fn spawn() {} }
extern \"C\" { fn foreign(); }
macro_rules! template { () => { fn $name() {} } }
";
    let expected = [
        "outer 3-5",
        "outer::inner 4-4",
        "disk::Store::load 7-7",
        "disk::Row::fmt 8-8",
        "disk::Shape::provided 9-9",
        "spawn 11-11",
    ];
    assert_eq!(listed(Rust, source), expected);
}
