//! A language's conventions for files, as `grammars/<language>/manifest.toml` gives them.

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Manifest {
    pub name: String,
    pub extensions: Vec<String>,
    /// The extensions of the Jupyter notebooks whose cells may be in it.
    #[serde(default)]
    pub notebooks: Vec<String>,
    /// The programs that a `#!` line names to run it, without their version numbers.
    #[serde(default)]
    pub interpreters: Vec<String>,
    pub tag: String,
    /// Globs of the paths that are test code, beside the folders that are in any language.
    pub test_files: Vec<String>,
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
}
