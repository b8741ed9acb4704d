//! The languages, each with the manifest that pins it.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::definitions::ModuleSystem;
use super::earlier_scripts::had_scripts;
use super::formats::{FORMATS, FormatRow, Nature, Quirk, TOKENS_TAG};
use super::interface::{Detail, Frontend};
use super::limits::Refusal;
use super::manifest::{Manifest, Syntax};
use super::{Token, TokenKind, python, rust};
use crate::ir;
use crate::source::ToolFolders;

/// A language behind the Cargo feature of its name, as a row of [`KNOWN`].
macro_rules! optional {
    ($name:literal, $frontend:path) => {
        (
            cfg_select! {
                feature = $name => Some(&$frontend),
                _ => None,
            },
            include_str!(concat!("../../grammars/", $name, "/manifest.toml")),
        )
    };
}

/// Each language's frontend, if this build has it, and the text of its manifest.
static KNOWN: &[(Option<&dyn Frontend>, &str)] = &[
    (Some(&python::Python), include_str!("../../grammars/python/manifest.toml")),
    (Some(&rust::Rust), include_str!("../../grammars/rust/manifest.toml")),
    optional!("typescript", super::typescript::TYPESCRIPT),
    optional!("go", super::go::GO),
    optional!("java", super::java::JAVA),
    optional!("c", super::c::C),
    optional!("cpp", super::cpp::CPP),
    optional!("csharp", super::csharp::CSHARP),
    optional!("kotlin", super::kotlin::KOTLIN),
    optional!("php", super::php::PHP),
    optional!("ruby", super::ruby::RUBY),
];

static FRONTENDS: LazyLock<Vec<(&dyn Frontend, Manifest)>> = LazyLock::new(|| {
    KNOWN.iter().filter_map(|&(frontend, manifest)| Some((frontend?, Manifest::built_in(manifest)))).collect()
});

/// The manifests of the languages that this build leaves out.
pub(super) static LEFT_OUT: LazyLock<Vec<Manifest>> = LazyLock::new(|| {
    let left_out = KNOWN.iter().filter(|(frontend, _)| frontend.is_none());
    left_out.map(|(_, manifest)| Manifest::built_in(manifest)).collect()
});

fn has_extension(path: &str, extensions: &[String]) -> bool {
    path.rsplit_once('.')
        .is_some_and(|(_, extension)| extensions.iter().any(|known| known.eq_ignore_ascii_case(extension)))
}

/// A language that clonecfg parses, or a format that it compares by its tokens.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Language(u8);

/// An expression that was read on its own, inside a function that was put around it.
pub struct Expression {
    pub source: String,
    pub file: ir::File,
    pub value: ir::ExprId,
}

impl Language {
    /// Every language that this build parses.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..FRONTENDS.len() as u8).map(Self)
    }

    /// The parsed languages, and then the formats.
    pub(crate) fn all_with_formats() -> impl Iterator<Item = Self> + Clone {
        (0..(FRONTENDS.len() + FORMATS.len()) as u8).map(Self)
    }

    /// Whether it has no grammar, and is compared by its tokens alone.
    pub(crate) fn is_format(self) -> bool {
        self.0 as usize >= FRONTENDS.len()
    }

    pub(super) fn format(self) -> Option<&'static FormatRow> {
        (self.0 as usize).checked_sub(FRONTENDS.len()).map(|row| &FORMATS[row])
    }

    pub(crate) fn nature(self) -> Nature {
        self.format().map_or(Nature::Code, |format| format.nature)
    }

    /// Data and prose are scanned only if the user names them.
    pub(crate) fn is_only_on_request(self) -> bool {
        matches!(self.nature(), Nature::Data | Nature::Prose)
    }

    /// The format with whose files its own are compared. For most that is itself.
    pub(crate) fn compared_with(self) -> Self {
        self.format().and_then(|format| Self::named(format.compared_with.as_ref()?)).unwrap_or(self)
    }

    /// The first words of the statements that only import, or name the package.
    pub(crate) fn import_words(self) -> &'static [String] {
        &self.manifest().import_words
    }

    /// Whether `SELECT` and `select` are one word.
    pub(crate) fn ignores_case(self) -> bool {
        self.format().is_some_and(|format| format.has(Quirk::IgnoresCase))
    }

    /// The format of the markup in a file of this language, if that is a component.
    pub(super) fn template_of(self, path: &str) -> Option<Self> {
        let (_, extension) = path.rsplit_once('.').filter(|_| self.is_component(path))?;
        Self::named(&format!("{}-template", extension.to_ascii_lowercase()))
    }

    /// Whether a file of this language has markup and styles around its scripts.
    pub(crate) fn is_component(self, path: &str) -> bool {
        has_extension(path, &self.manifest().components)
    }

    /// The language or format with this name, such as `python` or `css`. `javascript` gives `typescript`, which reads both.
    pub fn named(name: &str) -> Option<Self> {
        Self::all_with_formats().find(|language| {
            language.name() == name || language.manifest().aliases.iter().any(|alias| alias == name)
        })
    }

    /// The parsed language that a file's extension stands for. It is never a format.
    pub fn of_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::all().find(|language| language.extensions().any(|known| extension.eq_ignore_ascii_case(known)))
    }

    /// The whole names of its files, such as `Dockerfile`. A last `*` stands for any ending.
    pub(crate) fn file_names(self) -> impl Iterator<Item = &'static str> {
        self.manifest().file_names.iter().map(String::as_str)
    }

    /// False for a format that only a part of a component is in.
    pub(crate) fn has_files(self) -> bool {
        self.extensions().chain(self.file_names()).next().is_some()
            || !self.manifest().shared_extensions.is_empty()
    }

    /// The name in reports and on the command line.
    pub fn name(self) -> &'static str {
        &self.manifest().name
    }

    /// File extensions, without the dot.
    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        self.manifest().all_extensions()
    }

    /// Reads one expression on its own. `None` if the text is anything else.
    pub(crate) fn expression(self, text: &str) -> Option<Expression> {
        let [before, after] = &self.syntax().function;
        // The line ends before the bracket, since the text may end in a comment.
        let source = format!("{before}\n    return ({text}\n);\n{after}\n");
        let file = self.lower(&source).ok()?;
        let function = file.functions.iter().find(|function| !function.is_module())?;
        let &[statement] = file.children(function.body) else { return None };
        let (ir::Kind::Return, &[value]) = file.view(statement) else { return None };
        file.problems.is_empty().then_some(Expression { source, file, value })
    }

    pub(crate) fn is_notebook(self, path: &str) -> bool {
        has_extension(path, &self.manifest().notebooks)
    }

    /// Whether a file of this language is parsed, and neither a notebook nor a script that only its `#!` line marks.
    pub(crate) fn is_plain_source(self, path: &str) -> bool {
        !self.is_format() && Self::of_path(Path::new(path)).is_some() && !self.is_notebook(path)
    }

    /// Whether a file that cannot be read keeps the gate from answering. Others may hold any data, or were not
    /// read when the user chose the language.
    pub(crate) fn must_be_readable(self, path: &str) -> bool {
        self.is_plain_source(path) && (!self.is_component(path) || had_scripts(path))
    }

    /// Names the grammar and the lowering. Fingerprints are comparable only under one tag.
    pub fn tag(self) -> &'static str {
        if self.is_format() { TOKENS_TAG } else { &self.manifest().tag }
    }

    pub(crate) fn is_other_language(self, path: &str, text: &str) -> bool {
        self.frontend().is_other_language(path, text)
    }

    /// Whether a baseline that does not list the language gates it all the same.
    pub(crate) fn is_always_gated(self) -> bool {
        self.manifest().always_gated
    }

    /// Whether a comment describes the code below it, and not the file.
    pub(super) fn describes_item(self, comment: &str) -> bool {
        self.manifest().item_comments.iter().any(|start| comment.starts_with(start))
    }

    /// Whether one of its files can declare others to be its modules.
    pub(crate) fn declares_modules(self) -> bool {
        !self.manifest().folder_modules.is_empty()
    }

    /// Where the files of the modules lie that the file at `path` declares.
    pub(crate) fn submodule_folder(self, path: &Path) -> PathBuf {
        let is_folder_module = path
            .file_stem()
            .is_some_and(|stem| self.manifest().folder_modules.iter().any(|known| stem == known.as_str()));
        if is_folder_module { path.with_file_name("") } else { path.with_extension("") }
    }

    /// The folders that the tools of any language make.
    pub(crate) fn tool_folders() -> ToolFolders {
        let of_all = |list: fn(&'static Manifest) -> &'static [String]| {
            Self::all().flat_map(|language| list(language.manifest())).map(String::as_str).collect()
        };
        ToolFolders {
            caches: of_all(|manifest| &manifest.cache_folders),
            marks: of_all(|manifest| &manifest.foreign_folder_marks),
        }
    }

    /// A comment of one line that says this, if the language has comments.
    pub(crate) fn comment(self, words: &str) -> Option<String> {
        self.format()
            .map_or_else(|| Some(format!("{} {words}", self.syntax().line_comment)), |it| it.comment(words))
    }

    pub(crate) fn syntax(self) -> &'static Syntax {
        &self.manifest().syntax
    }

    pub(crate) fn semantics(self) -> &'static ir::Semantics {
        self.frontend().semantics()
    }

    pub(crate) fn module_system(self) -> &'static ModuleSystem {
        self.frontend().module_system()
    }

    /// Each name among some tokens that is no field, with the rest of its path, as in `config.RATE`.
    pub(crate) fn paths_in(self, text: &str, tokens: &[Token]) -> Vec<(ir::Span, String)> {
        let ir::Naming { separator, field_mark, path_mark, .. } = self.semantics().names;
        let mut paths: Vec<(ir::Span, String)> = Vec::new();
        let is_name = |token: &&Token| {
            token.kind == TokenKind::Word || self.semantics().names.own_package.contains(&token.span.of(text))
        };
        for token in tokens.iter().filter(is_name) {
            let before = text[..token.span.start as usize].trim_end();
            let is_field = before.ends_with(field_mark) && !before.ends_with("..");
            match paths.last_mut() {
                Some((span, path))
                    if text[span.end as usize..token.span.start as usize].trim()
                        == path_mark.unwrap_or(separator) =>
                {
                    path.extend([separator, token.span.of(text)]);
                    span.end = token.span.end;
                }
                _ if is_field => {}
                _ => paths.push((token.span, token.span.of(text).to_owned())),
            }
        }
        paths
    }

    pub(crate) fn tokens(self, text: &str) -> Vec<Token> {
        self.frontend().tokens(text)
    }

    pub(crate) fn file_tokens(self, text: &str) -> Vec<Token> {
        self.frontend().file_tokens(text)
    }

    /// The tokens in a span of a text, without the comments, at their offsets in the whole.
    pub(crate) fn code_tokens(self, text: &str, span: ir::Span) -> Vec<Token> {
        let mut tokens = self.tokens(span.of(text));
        tokens.retain(|token| token.kind != TokenKind::Comment);
        for token in &mut tokens {
            token.span = ir::Span { start: span.start + token.span.start, end: span.start + token.span.end };
        }
        tokens
    }

    pub(crate) fn lower(self, text: &str) -> Result<ir::File, Refusal> {
        self.lower_in(Detail::Whole, text)
    }

    pub(super) fn lower_in(self, detail: Detail, text: &str) -> Result<ir::File, Refusal> {
        let mut file = self.frontend().lower(text, detail)?;
        file.functions.sort_by_key(|function| (function.is_module(), function.span.start));
        file.problems.sort_by_key(|problem| problem.offset);
        Ok(file)
    }

    pub(super) fn frontend(self) -> &'static dyn Frontend {
        match self.format() {
            Some(format) => format,
            None => FRONTENDS[self.0 as usize].0,
        }
    }

    pub(super) fn manifest(self) -> &'static Manifest {
        self.format().map_or_else(|| &FRONTENDS[self.0 as usize].1, |format| &format.manifest)
    }
}

/// Why a command that needs a graph does not cover the formats of these names.
pub fn no_graph(formats: impl IntoIterator<Item = &'static str>) -> String {
    format!(
        "this command does not cover {}, which `scan` compares by tokens alone; it needs one of {}",
        Vec::from_iter(formats).join(", "),
        Vec::from_iter(Language::all().map(Language::name)).join(", ")
    )
}

impl std::fmt::Debug for Language {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}
