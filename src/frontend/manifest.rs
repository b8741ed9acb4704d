//! A language's conventions for files, as `grammars/<language>/manifest.toml` gives them.

use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub name: String,
    /// Other names for it on the command line.
    #[serde(default)]
    pub aliases: Vec<String>,
    #[serde(default)]
    pub extensions: Vec<String>,
    /// Extensions of other languages that its files have too.
    #[serde(default)]
    pub shared_extensions: Vec<String>,
    /// A file with a shared extension is its own if a line starts with one of these. Without any,
    /// it takes the files that a parsed language disowns and no other language claims.
    #[serde(default)]
    pub signs: Vec<String>,
    /// The whole names of its files. A last `*` stands for any ending.
    #[serde(default)]
    pub file_names: Vec<String>,
    /// The first words of the statements that only import, or name the package.
    #[serde(default)]
    pub import_words: Vec<String>,
    /// The extensions of the files that hold it between `<script>` tags.
    #[serde(default)]
    pub components: Vec<String>,
    /// The extensions of the Jupyter notebooks whose cells may be in it.
    #[serde(default)]
    pub notebooks: Vec<String>,
    /// The programs that a `#!` line names to run it, without their version numbers.
    #[serde(default)]
    pub interpreters: Vec<String>,
    /// The crate of a parsed language's grammar, and its version. Only tests read them.
    #[serde(default, rename = "grammar")]
    _grammar: IgnoredAny,
    #[serde(default, rename = "version")]
    _version: IgnoredAny,
    /// Empty for a format, as `syntax` is.
    #[serde(default)]
    pub tag: String,
    /// Its strings and comments may hold a NUL as it is, so that is no sure sign of binary data.
    #[serde(default)]
    pub may_hold_nul: bool,
    /// Every release has read it, so a baseline that does not list it comes from a project that had none of it.
    #[serde(default)]
    pub always_gated: bool,
    /// How the comments start that describe the code below them, and not the file.
    #[serde(default)]
    pub item_comments: Vec<String>,
    /// The stems of the files whose submodules lie beside them. Other files have a folder of their own name.
    #[serde(default)]
    pub folder_modules: Vec<String>,
    /// The names of the folders that running the code leaves behind.
    #[serde(default)]
    pub cache_folders: Vec<String>,
    /// The files that mark a folder as one of dependencies or build results.
    #[serde(default)]
    pub foreign_folder_marks: Vec<String>,
    #[serde(default)]
    pub syntax: Syntax,
}

impl Manifest {
    pub fn built_in(text: &str) -> Self {
        toml::from_str(text).expect("a built-in manifest")
    }

    pub fn all_extensions(&self) -> impl Iterator<Item = &str> {
        self.extensions.iter().chain(&self.notebooks).chain(&self.components).map(String::as_str)
    }
}

/// The little that is needed to put a comment into code, and to make a snippet whole.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Syntax {
    pub line_comment: String,
    /// What a file must have before its code.
    pub opening_tag: Option<String>,
    /// The lines before and after some statements that make them a function.
    pub function: [String; 2],
    /// The same for methods, where those cannot stand on their own.
    pub class: Option<[String; 2]>,
    /// The word that closes what a word such as `if` opens, if there is one for all.
    pub closing_word: Option<String>,
    /// What may finish a line that was left unfinished.
    pub endings: Vec<String>,
}
