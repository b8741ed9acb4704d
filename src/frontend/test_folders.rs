//! The folders that hold no production code, in any language.

const NAMES: &str = "t test tests testsuite testsuites unittest unittests doctests e2e fuzz \
    example examples demo demos samples tutorials bench benches benchmark benchmarks";

/// Whether a path lies in a folder of tests, examples or benchmarks. Besides the plain names there are those
/// like `integration_tests`, `tests-build` and `asv_benchmarks`. `testing` and `test_utils` are often a public part of a library.
pub fn is_in_test_folder(path: &str) -> bool {
    let is_marked = |folder: &str| {
        let mut words = folder.split(['_', '-']).filter(|word| !word.is_empty());
        NAMES.split(' ').any(|name| name == folder)
            || words.any(|word| matches!(word, "tests" | "examples" | "benchmarks"))
    };
    path.rsplit('/').skip(1).any(|folder| is_marked(&folder.to_ascii_lowercase()))
}
