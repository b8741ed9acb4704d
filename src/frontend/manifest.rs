//! A language's conventions for files, as `grammars/<language>/manifest.toml` gives them.

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Manifest {
    pub name: String,
    pub extensions: Vec<String>,
    pub tag: String,
    /// Globs of the paths that are test code.
    pub test_files: Vec<String>,
    /// How the lines start that may open a file and say that it is generated.
    pub header_lines: Vec<String>,
    /// Those among them that describe the code below, and not the file.
    #[serde(default)]
    pub not_header_lines: Vec<String>,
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
