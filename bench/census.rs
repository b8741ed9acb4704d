//! Checks the library on the files of a folder. There must be no warning, no invalid graph and no use
//! after a move, and in Rust it must find the same functions as syn.
//! Usage: `census FOLDER [LANGUAGE...]`, by default in Python and Rust. Exits with 1 if a check fails.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clonecfg::Language;
use clonecfg::graph::Module;
use syn::visit::{self, Visit};

/// The lines of the functions that have a body, and the lines that macro calls take up.
#[derive(Default)]
struct Census {
    functions: Vec<u32>,
    in_macros: BTreeSet<u32>,
}

impl Census {
    fn add(&mut self, signature: &syn::Signature) {
        self.functions.push(signature.fn_token.span.start().line as u32);
    }
}

impl Visit<'_> for Census {
    fn visit_item_fn(&mut self, node: &syn::ItemFn) {
        self.add(&node.sig);
        visit::visit_item_fn(self, node);
    }

    fn visit_impl_item_fn(&mut self, node: &syn::ImplItemFn) {
        self.add(&node.sig);
        visit::visit_impl_item_fn(self, node);
    }

    fn visit_trait_item_fn(&mut self, node: &syn::TraitItemFn) {
        if node.default.is_some() {
            self.add(&node.sig);
        }
        visit::visit_trait_item_fn(self, node);
    }

    fn visit_macro(&mut self, node: &syn::Macro) {
        let span = node.delimiter.span().join();
        self.in_macros.extend(span.start().line as u32..=span.end().line as u32);
    }
}

/// The number of functions in the file, and of those inside macros.
fn check(path: &Path, faults: &mut Vec<String>) -> Result<(usize, usize), Box<dyn std::error::Error>> {
    let module = Module::read(path)?;
    let mut fault = |line: u32, what: String| faults.push(format!("{}:{line}: {what}", path.display()));
    module.warnings().into_iter().for_each(|warning| fault(warning.line, warning.message));
    let mut ours = Vec::new();
    for function in module.functions() {
        ours.push(*function.lines().start());
        function.validate()?;
        function
            .flow()?
            .use_after_move
            .into_iter()
            .for_each(|found| fault(found.at.line, format!("use of `{}` after a move", found.at.name)));
    }
    let count = ours.len();
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Ok((count, 0));
    }
    let mut census = Census::default();
    census.visit_file(&syn::parse_file(&std::fs::read_to_string(path)?)?);
    for line in census.functions {
        match ours.iter().position(|&found| found == line) {
            Some(position) => _ = ours.remove(position),
            None => fault(line, "syn finds a function that we do not".to_owned()),
        }
    }
    ours.iter()
        .filter(|line| !census.in_macros.contains(line))
        .for_each(|&line| fault(line, "we find a function that syn does not".to_owned()));
    Ok((count, ours.len()))
}

/// The seconds that data flow takes on a function of `branches` ifs in a loop, and its blocks.
fn time_flow(branches: usize) -> Result<(f64, usize), Box<dyn std::error::Error>> {
    let branch = |index: usize| {
        format!(
            "        if v{} > x:\n            v{} = g(v{})\n",
            index % 300,
            index * 7 % 300,
            index * 11 % 300
        )
    };
    let source = format!(
        "def f(xs):\n    for x in xs:\n{}    return v0\n",
        (0..branches).map(branch).collect::<String>()
    );
    let started = Instant::now();
    let module = Module::parse(&source, Language::named("python").ok_or("no Python")?)?;
    let blocks = module.function("f")?.flow()?.blocks.len();
    Ok((started.elapsed().as_secs_f64(), blocks))
}

fn main() -> ExitCode {
    let folder = std::env::args().nth(1).expect("usage: census FOLDER [LANGUAGE...]");
    let mut names = Vec::from_iter(std::env::args().skip(2));
    if names.is_empty() {
        names = vec!["python".to_owned(), "rust".to_owned()];
    }
    let named = |name: &String| Language::named(name).expect("a language that this build parses");
    let languages = Vec::from_iter(names.iter().map(named));
    let (mut faults, mut functions, mut in_macros) = (Vec::new(), 0, 0);
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).build().flatten();
    let is_covered = |language: Language| languages.contains(&language);
    for entry in entries.filter(|entry| Language::of_path(entry.path()).is_some_and(is_covered)) {
        match check(entry.path(), &mut faults) {
            Ok((all, extra)) => (functions, in_macros) = (functions + all, in_macros + extra),
            Err(error) => faults.push(format!("{}: {error}", entry.path().display())),
        }
    }
    match time_flow(1666) {
        Ok((seconds, blocks)) => println!("data flow on {blocks} blocks: {seconds:.2} s"),
        Err(error) => faults.push(error.to_string()),
    }
    faults.iter().for_each(|fault| println!("{fault}"));
    println!("{functions} functions, {in_macros} of them inside macros; {} faults", faults.len());
    ExitCode::from(u8::from(!faults.is_empty()))
}
