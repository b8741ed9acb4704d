//! The parse floor: what it costs just to parse a tree of files with tree-sitter and to walk each
//! syntax tree once, on all cores and with mimalloc. Usage: `floor FOLDER`.

use std::path::{Path, PathBuf};

use libmimalloc_sys::{mi_calloc, mi_free, mi_malloc, mi_realloc};
use rayon::prelude::*;
use tree_sitter::{Allocator, Language, Parser};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `header` is the extension that `.h` stands for.
fn grammar(path: &Path, header: &str) -> Option<Language> {
    let extension = path.extension()?.to_str()?;
    match if extension == "h" { header } else { extension } {
        "py" => Some(tree_sitter_python::LANGUAGE.into()),
        "rs" => Some(tree_sitter_rust::LANGUAGE.into()),
        #[cfg(feature = "typescript")]
        "tsx" | "jsx" => Some(tree_sitter_typescript::LANGUAGE_TSX.into()),
        #[cfg(feature = "typescript")]
        "ts" | "mts" | "cts" | "js" | "mjs" | "cjs" => {
            Some(tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into())
        }
        #[cfg(feature = "csharp")]
        "cs" | "csx" => Some(tree_sitter_c_sharp::LANGUAGE.into()),
        #[cfg(feature = "go")]
        "go" => Some(tree_sitter_go::LANGUAGE.into()),
        #[cfg(feature = "java")]
        "java" => Some(tree_sitter_java_orchard::LANGUAGE.into()),
        #[cfg(feature = "c")]
        "c" => Some(tree_sitter_c::LANGUAGE.into()),
        #[cfg(feature = "cpp")]
        "cpp" | "cc" | "cxx" | "hpp" | "hh" | "hxx" => Some(tree_sitter_cpp::LANGUAGE.into()),
        #[cfg(feature = "kotlin")]
        "kt" | "kts" => Some(tree_sitter_kotlin_sg::LANGUAGE.into()),
        #[cfg(feature = "php")]
        "php" => Some(tree_sitter_php::LANGUAGE_PHP.into()),
        #[cfg(feature = "ruby")]
        "rb" | "rake" => Some(tree_sitter_ruby::LANGUAGE.into()),
        _ => None,
    }
}

fn count_nodes(parser: &mut Parser, path: &Path, header: &str) -> Option<u64> {
    parser.set_language(&grammar(path, header)?).ok()?;
    let tree = parser.parse(std::fs::read(path).ok()?, None)?;
    let (mut cursor, mut nodes) = (tree.walk(), 0);
    loop {
        nodes += u64::from(cursor.node().kind_id() != 0);
        if !cursor.goto_first_child() {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return Some(nodes);
                }
            }
        }
    }
}

fn main() {
    // SAFETY: no other thread exists yet, and tree-sitter has allocated nothing.
    unsafe {
        tree_sitter::set_allocator(Some(Allocator {
            malloc: mi_malloc,
            calloc: mi_calloc,
            realloc: mi_realloc,
            free: mi_free,
        }))
    };
    let folder = std::env::args().nth(1).expect("usage: floor FOLDER");
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).build().flatten();
    let mut paths: Vec<PathBuf> =
        entries.map(ignore::DirEntry::into_path).filter(|path| grammar(path, "c").is_some()).collect();
    let has_cpp = paths.iter().any(|path| path.extension().is_some_and(|it| it == "cpp" || it == "cc"));
    let header = if has_cpp { "cpp" } else { "c" };
    paths.sort_by_cached_key(|path| std::cmp::Reverse(path.metadata().map_or(0, |file| file.len())));
    let nodes: u64 = paths
        .iter()
        .par_bridge()
        .map_init(Parser::new, |parser, path| count_nodes(parser, path, header).unwrap_or(0))
        .sum();
    println!("{} files, {nodes} nodes", paths.len());
}
