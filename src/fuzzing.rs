//! What the fuzz targets call. It exists only in fuzzing builds and in the tests, which run it on
//! the inputs in `fuzz/crashes`.

use std::path::PathBuf;

use crate::baseline::{Baseline, Comparison, Present};
use crate::detect::{self, Corpus, Detection, Notes, Scope, Sorted, SourceFile};
use crate::explain::{self, Labels, Side};
use crate::fingerprint::{Strictness, Summariser};
use crate::frontend::Language;
use crate::graph::Module;
use crate::patterns::{self, Catalog, Context, Facts};
use crate::project::Input;
use crate::report::{Drawing, Form};
use crate::source::{self, Root};

const SMALL: Detection =
    Detection { strictness: Strictness::Balanced, similarity: 0.6, min_size: 8, cross_language: false };

/// The bytes, read as each language.
fn modules(bytes: &[u8]) -> impl Iterator<Item = Module> {
    let text = source::decode(bytes.to_vec()).unwrap_or_default();
    Language::all().filter_map(move |language| {
        Module::new(Input { path: format!("a.{language:?}"), language, text: text.clone() }).ok()
    })
}

fn corpus(module: &Module) -> Corpus {
    let summary = Summariser::new(&module.file, &module.lines, SMALL.strictness).file(SMALL.min_size);
    let Input { path, language, text } = &module.input;
    Corpus {
        files: vec![SourceFile::new(
            path.clone(),
            *language,
            text.clone(),
            (summary, Notes::default()),
            false,
        )],
    }
}

/// Takes source through every stage but the prover.
pub fn frontends(bytes: &[u8]) {
    for mut module in modules(bytes) {
        for function in module.functions() {
            assert_eq!(function.validate(), Ok(()));
            Drawing::new(&function, Strictness::Strict, Form::Full, function.flow().ok()).text();
            Drawing::new(&function, Strictness::Loose, Form::Hashed, None).text();
        }
        let (file, input) = (&module.file, &module.input);
        let side = |scope, span| Side::new(file, &input.text, input.language, scope, span);
        let groups = detect::detect(&corpus(&module), &SMALL, &Sorted::default());
        let found = groups
            .iter()
            .map(|group| group.members.iter().filter_map(|member| side(group.scope, member.span)).collect());
        // Functions that are no copies at all reach the paths for the widest differences.
        let unlike = file
            .functions
            .iter()
            .take(3)
            .filter_map(|function| side(Scope::Function, function.body_span))
            .collect();
        for sides in found.chain([unlike]).filter(|sides: &Vec<Side>| sides.len() > 1).take(4) {
            explain::explain(&sides);
            explain::missed_renames(&sides[0], &sides[1]);
        }
        if !module.file.functions.is_empty() {
            let labels = Labels::new(&module.file, SMALL.strictness);
            explain::flow_fingerprint(&mut module.file, &module.lines, &labels, SMALL.strictness);
        }
    }
}

/// Reads a baseline, and uses it in every way on the sources of the frozen one.
pub fn baseline(bytes: &[u8]) {
    static CORPUS: std::sync::LazyLock<Corpus> = std::sync::LazyLock::new(|| {
        let module = Module::parse(
            include_str!("../baselines/format-1/orders.py"),
            Language::named("python").expect("Python"),
        )
        .expect("valid source");
        let mut corpus = corpus(&module);
        corpus.files[0].path = "orders.py".to_owned();
        corpus
    });
    let Some(stored) = source::decode(bytes.to_vec()).ok().and_then(|text| Baseline::parse(&text).ok())
    else {
        return;
    };
    let groups = detect::detect(&CORPUS, &Detection::default(), &Sorted::default());
    let root = Root { folder: PathBuf::from("nowhere"), paths: vec![PathBuf::from("nowhere")] };
    let present = Present::new(&CORPUS, &groups, &root);
    let (comparison, watched) = (Comparison::new(&stored, &present), CORPUS.ids().collect());
    comparison.pruned(&present, &watched);
    comparison.updated(&present, watched);
    _ = stored.migrated(&present);
}

/// Takes the chains of some source through the prover.
pub fn prover(bytes: &[u8]) {
    for module in modules(bytes) {
        let facts = Facts::of(&module.file);
        let catalog = Catalog::new(vec![(&module.input.path, &facts)]);
        patterns::suspects(&module.file);
        let context = Context { catalog: &catalog, position: 0, text: &module.input.text, owner: None };
        for chain in patterns::analyse(&module.file, &context, None, &|_| Vec::new()).chains {
            assert!(chain.overlap.is_none_or(|witness| witness.arms.len() == 2), "an overlap needs two arms");
        }
    }
}

#[test]
fn the_inputs_that_once_crashed_do_not() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/crashes");
    let inputs: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| std::fs::read(entry.unwrap().path()).unwrap())
        .collect();
    assert!(!inputs.is_empty());
    for bytes in inputs {
        [frontends, baseline, prover].iter().for_each(|target| target(&bytes));
    }
}
