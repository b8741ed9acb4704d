//! The rules of docs/architecture.md that can be checked on the source: which folder may use which, that no files
//! import each other in a circle, and who knows a language.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::Visit;
use syn::{Item, UseTree};

/// A path from the crate's root, such as `["cfg", "build"]`.
type ItemPath = Vec<String>;

/// The source of each module, without its tests.
fn modules() -> BTreeMap<ItemPath, String> {
    fn walk(folder: &Path, path: &[String], found: &mut BTreeMap<ItemPath, String>) {
        for entry in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let stem = entry.file_stem().unwrap().to_str().unwrap().to_owned();
            let inner = if stem == "mod" || stem == "lib" { path.to_vec() } else { [path, &[stem]].concat() };
            if entry.is_dir() {
                walk(&entry, &inner, found);
            } else if entry.extension().unwrap() == "rs" && inner != ["fuzzing"] {
                let text = std::fs::read_to_string(&entry).unwrap();
                let tests = ["\n#[cfg(test)]", "\n#[test]"].iter().filter_map(|mark| text.find(mark)).min();
                let end = tests.map_or(text.len(), |at| text[..=at].rfind("\n\n").unwrap());
                found.insert(inner, text[..end].to_owned());
            }
        }
    }
    let mut found = BTreeMap::new();
    walk(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut found);
    found
}

/// The paths that a file writes.
#[derive(Default)]
struct Mentions {
    /// By the name that each `use` brings in.
    imported: BTreeMap<String, ItemPath>,
    /// All but those that it only passes on, with `pub use`.
    used: Vec<ItemPath>,
}

fn leaves(tree: &UseTree, prefix: &[String]) -> Vec<ItemPath> {
    let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
    match tree {
        UseTree::Path(path) => leaves(&path.tree, &with(&path.ident)),
        UseTree::Group(group) => group.items.iter().flat_map(|tree| leaves(tree, prefix)).collect(),
        UseTree::Name(name) if name.ident != "self" => vec![with(&name.ident)],
        UseTree::Rename(rename) => vec![with(&rename.ident)],
        _ => vec![prefix.to_vec()],
    }
}

impl Visit<'_> for Mentions {
    fn visit_item(&mut self, item: &Item) {
        let Item::Use(import) = item else { return syn::visit::visit_item(self, item) };
        for path in leaves(&import.tree, &[]) {
            self.used.extend(matches!(import.vis, syn::Visibility::Inherited).then(|| path.clone()));
            self.imported.insert(path.last().unwrap().clone(), path);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.used.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        syn::visit::visit_path(self, path);
    }
}

/// The module that defines what `path` means in the module `from`, if the crate defines it.
fn definer(all: &BTreeMap<ItemPath, Mentions>, from: &[String], path: &[String]) -> Option<ItemPath> {
    let [first, rest @ ..] = path else { return None };
    let child = [from, std::slice::from_ref(first)].concat();
    match first.as_str() {
        "crate" => definer(all, &[], rest),
        "self" => definer(all, from, rest),
        "super" => definer(all, &from[..from.len() - 1], rest),
        _ if all.contains_key(&child) && !rest.is_empty() => definer(all, &child, rest),
        _ => match all[from].imported.get(first) {
            Some(import) if import.len() > 1 && import != path => {
                definer(all, from, &[import, rest].concat())
            }
            _ if all.contains_key(&child) => None,
            _ => Some(from.to_vec()),
        },
    }
}

/// For each module, the others whose items it uses.
fn dependencies() -> BTreeMap<String, BTreeSet<String>> {
    let read = |(module, text): (ItemPath, String)| {
        let mut mentions = Mentions::default();
        mentions.visit_file(&syn::parse_file(&text).unwrap());
        (module, mentions)
    };
    let all: BTreeMap<ItemPath, Mentions> = modules().into_iter().map(read).collect();
    let needs = |(module, mentions): (&ItemPath, &Mentions)| {
        let others = mentions
            .used
            .iter()
            .filter_map(|path| definer(&all, module, path))
            .filter(|other| other != module);
        (module.join("::"), others.map(|other| other.join("::")).collect())
    };
    all.iter().map(needs).collect()
}

fn lies_in(module: &str, folder: &str) -> bool {
    module.strip_prefix(folder).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

/// Each use of something in `folder` from outside it, unless the user lies in one of the `allowed` places.
fn strangers(folder: &str, allowed: &[&str]) -> Vec<String> {
    let mut found = Vec::new();
    for (module, needs) in dependencies() {
        if !allowed.iter().chain([&folder]).any(|place| lies_in(&module, place)) {
            let inside = needs.iter().filter(|other| lies_in(other, folder));
            found.extend(inside.map(|other| format!("{module} uses {other}")));
        }
    }
    found
}

/// The layers that carry a user's request to a room, and show its results.
const FRONT: [&str; 5] = ["cli", "jobs", "output", "report", "server"];

#[test]
fn detection_needs_neither_room_and_neither_room_the_other() {
    assert!(!strangers("refactor", &[]).is_empty());
    assert_eq!(strangers("refactor", &FRONT), [""; 0]);
    assert_eq!(strangers("verify", &FRONT), [""; 0]);
    assert_eq!(strangers("prove", &[&FRONT[..], &["project::state"]].concat()), [""; 0]);
}

#[test]
fn only_init_knows_the_settings_of_other_tools() {
    assert_eq!(strangers("switching", &["jobs::init"]), [""; 0]);
}

#[test]
fn a_scan_reaches_no_contract_and_nothing_of_the_rewriter() {
    let all = dependencies();
    let mut reached = BTreeSet::new();
    let mut waiting = vec!["project::state"];
    while let Some(module) = waiting.pop() {
        if reached.insert(module) {
            waiting.extend(all[module].iter().map(String::as_str));
        }
    }
    assert!(reached.contains("prove::scan::arm_order"));
    reached.retain(|module| lies_in(module, "prove::contracts") || lies_in(module, "refactor"));
    assert!(reached.is_empty(), "{reached:?}");
}

#[test]
fn a_language_is_reached_only_through_the_lists_and_its_writer() {
    for language in clonecfg::Language::all().map(|language| language.name()) {
        let writer = format!("refactor::{language}");
        assert_eq!(strangers(&writer, &["refactor::languages"]), [""; 0]);
        assert_eq!(strangers(&format!("frontend::{language}"), &["frontend::registry", &writer]), [""; 0]);
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut left = dependencies();
    assert!(left["cfg::build"].contains("ir::expr"), "imports are not followed to their definitions");
    // What is left after taking away the files that need none of the rest, or that none needs, lies on circles.
    while let Some(free) = left.keys().find(|&module| {
        left[module].iter().all(|other| !left.contains_key(other))
            || left.values().all(|needs| !needs.contains(module))
    }) {
        left.remove(&free.clone());
    }
    assert!(left.is_empty(), "a circle among {:?}", left.keys());
}

/// The string literals and the identifiers in some code, without its comments.
fn words(code: TokenStream) -> Vec<String> {
    let of_token = |token: TokenTree| match token {
        TokenTree::Group(group) if group.stream().to_string().starts_with("doc =") => Vec::new(),
        TokenTree::Group(group) => words(group.stream()),
        TokenTree::Punct(_) => Vec::new(),
        word => vec![word.to_string()],
    };
    code.into_iter().flat_map(of_token).collect()
}

/// `c` and `go` are also a letter and a verb. In a literal they count only alone, or as a word with a capital.
fn names_language(word: &str) -> bool {
    let is_identifier = word.starts_with(char::is_alphabetic) && !word.contains(['"', '\'']);
    let is_meant = |name: &str| {
        is_identifier
            || name.len() > 2
            || word.trim_matches(['"', '.']) == name
            || word.split([' ', '"', ',', '.']).any(|part| part != name && part.eq_ignore_ascii_case(name))
    };
    word.to_lowercase()
        .replace("xxhash_rust", "")
        .replace("yaml_rust", "")
        .split(|letter: char| !letter.is_alphabetic())
        .any(|part| is_language(part) && is_meant(part))
}

/// Most words come many times, and there are many formats to look through.
fn is_language(word: &str) -> bool {
    thread_local! {
        static ANSWERS: RefCell<HashMap<String, bool>> = RefCell::default();
    }
    let is_parsed = |named| clonecfg::Language::all().any(|language| language == named);
    let answer = || clonecfg::Language::named(word).is_some_and(is_parsed);
    ANSWERS.with_borrow_mut(|answers| *answers.entry(word.to_owned()).or_insert_with(answer))
}

/// Whether a module is a language's part of the rewriter, or lists those.
fn is_writer(module: &[String]) -> bool {
    module == ["refactor"]
        || matches!(module, [top, name, ..] if top == "refactor" && (name == "languages" || names_language(name)))
}

#[test]
fn only_the_frontends_and_the_writers_know_a_language() {
    /// These spell the words of other programs, which may be any. They still may not name a language.
    const GO_BETWEENS: [&str; 5] =
        ["output::formats", "prove::solver::smt", "server::lsp", "source::git", "switching"];
    /// Words of English, the graph, the reports, the command line and serde that a language happens to have too.
    const OUR_OWN: &[(&str, &str)] = &[
        ("", "check"),
        ("", "default"),
        ("", "error"),
        ("", "include"),
        ("", "update"),
        ("fingerprint::step_reader", "with"),
        ("prove::types", "sequence"),
        ("server::mcp::tools", "const"),
        ("cli::flags", "write"),
        ("refactor::by_hand::variables", "type"),
        ("refactor::interface::written", "type"),
        ("refactor::merge::helper_names", "all"),
        ("refactor::merge::helper_names", "any"),
        ("refactor::merge::helper_names", "set"),
        ("inspect::statements", "exit"),
        ("inspect::statements", "unreachable"),
        ("output", "exit"),
        ("cli::config", "range"),
        ("output::phrases", "type"),
        ("fingerprint::step_reader", "assert"),
        ("", "new"),
        ("", "true"),
        ("baseline::unit_hashes", "String"),
        ("cli::target", "::"),
        ("output::escape", "::"),
    ];
    let (frontends, core): (Vec<_>, Vec<_>) = modules()
        .into_iter()
        .partition(|(module, _)| module.first().is_some_and(|top| top == "frontend") || is_writer(module));
    let facts = frontends.iter().filter(|(module, _)| module.ends_with(&["semantics".to_owned()]));
    let is_name =
        |word: &String| word.starts_with('"') && (word.contains(char::is_alphabetic) || word == "\"::\"");
    let known: BTreeSet<String> =
        facts.flat_map(|(_, text)| words(text.parse().unwrap())).filter(is_name).collect();
    assert!(known.contains("\"isinstance\"") && known.contains("\"clone\""));

    assert!(
        ["is_rust", "\"a.py or python\"", "Go", "is_c_header", "\"c\"", "\".go\"", "\"only in C\""]
            .into_iter()
            .all(names_language)
    );

    let mut found = Vec::new();
    for (module, text) in core {
        let module = module.join("::");
        let is_our_own = |word: &str| {
            GO_BETWEENS.iter().any(|folder| lies_in(&module, folder))
                || OUR_OWN
                    .iter()
                    .any(|(place, own)| module.starts_with(place) && word.trim_matches('"') == *own)
        };
        let foreign = words(text.parse().unwrap())
            .into_iter()
            .filter(|word| (known.contains(word) && !is_our_own(word)) || names_language(word));
        found.extend(foreign.map(|word| format!("{word} in {module}")));
    }
    assert!(found.is_empty(), "these belong in a language's semantics or manifest: {found:#?}");
}
