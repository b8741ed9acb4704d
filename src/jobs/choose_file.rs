//! Checks the file that the user has chosen for a helper.

use std::path::Path;

use crate::error::{Error, ErrorKind};
use crate::frontend::Language;
use crate::source::{Root, from_here};

/// The name from the project root of a source file that exists, or can be made.
pub fn helper_file(root: &Path, path: &Path) -> Result<String, Error> {
    let refusal = |fault: &str| {
        ErrorKind::Settings
            .because(format!("{} cannot take the helper, because {fault}", from_here(path).display()))
    };
    let name = Root { folder: root.to_owned(), paths: Vec::new() }.locate(path);
    let name = name.ok_or_else(|| refusal("it lies outside the project; choose a file inside it"))?;
    let path = root.join(&name);
    if path.is_dir() {
        Err(refusal("it is a folder; name a file in it"))
    } else if !Language::of_path(&path).is_some_and(|language| language.is_plain_source(&name)) {
        Err(refusal("it is no plain source file; give it the extension of the copies' files"))
    } else if !path.with_file_name("").is_dir() {
        Err(refusal("its folder does not exist; make that first"))
    } else {
        Ok(name)
    }
}
