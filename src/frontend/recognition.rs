//! Tells the language or format of a file: by its name, by its `#!` line, and by what it holds.

use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::manifest::Manifest;
use super::registry::{LEFT_OUT, Language};
use crate::source::script_start;

/// A language or format, which this build may lack.
type Known = (&'static Manifest, Option<Language>);

fn all_known() -> impl Iterator<Item = Known> {
    let built = Language::all_with_formats().map(|language| (language.manifest(), Some(language)));
    built.chain(LEFT_OUT.iter().map(|manifest| (manifest, None)))
}

/// By each extension, in lower case.
static BY_EXTENSION: LazyLock<FxHashMap<&str, Known>> = LazyLock::new(|| {
    all_known().flat_map(|known| known.0.all_extensions().map(move |it| (it, known))).collect()
});

/// By the whole names of files.
static BY_FILE_NAME: LazyLock<Vec<(&str, Known)>> = LazyLock::new(|| {
    all_known().flat_map(|known| known.0.file_names.iter().map(move |it| (it.as_str(), known))).collect()
});

/// The whole name goes first, and then its longest extension.
fn by_name(path: &Path) -> Option<Known> {
    let name = path.file_name()?.to_string_lossy();
    let by_whole_name = |fits: &dyn Fn(&str) -> bool| {
        BY_FILE_NAME.iter().find(|(whole, _)| fits(whole)).map(|&(_, known)| known)
    };
    let lower_case = name.to_ascii_lowercase();
    let mut extensions = lower_case.match_indices('.').filter(|&(dot, _)| dot > 0);
    by_whole_name(&|whole| whole == name)
        .or_else(|| extensions.find_map(|(dot, _)| BY_EXTENSION.get(&lower_case[dot + 1..]).copied()))
        .or_else(|| {
            by_whole_name(&|whole| whole.strip_suffix('*').is_some_and(|start| name.starts_with(start)))
        })
}

/// The name of the language or format that a path stands for. It is the same in every build, so a baseline can leave it out.
pub fn usual_language(path: &str) -> Option<&'static str> {
    by_name(Path::new(path)).map(|(manifest, _)| manifest.name.as_str())
}

impl Language {
    /// The one that a user means by a name or an extension. The error lists the languages.
    pub(crate) fn parse(name: &str) -> Result<Self, String> {
        let known = || Self::all().map(Self::name).collect::<Vec<_>>().join(", ");
        Self::named(&name.to_ascii_lowercase())
            .or_else(|| BY_EXTENSION.get(name)?.1)
            .ok_or_else(|| {
                format!(
                    "`{name}` is not a language of clonecfg; it has {}, and the formats that `clonecfg languages` lists",
                    known()
                )
            })
    }

    /// The language or format that a file's name stands for.
    pub(crate) fn or_format_by_name(path: &Path) -> Option<Self> {
        by_name(path)?.1
    }

    /// The language or format of a file on disk, by its name or its `#!` line.
    pub(crate) fn or_format_on_disk(path: &Path) -> Option<Self> {
        Self::of_name_or_script(path, || Self::of_script(&script_start(path)?))
    }

    /// The `#!` line of a script in a parsed language goes before the extension of a format.
    pub(crate) fn of_name_or_script(path: &Path, of_script: impl FnOnce() -> Option<Self>) -> Option<Self> {
        match Self::or_format_by_name(path) {
            Some(format) if format.is_format() => of_script().filter(|it| !it.is_format()).or(Some(format)),
            named => named.or_else(of_script),
        }
    }

    /// The language of a file whose name suggests this one. A `.h` file may be C++, and a `.m` file MATLAB.
    pub(crate) fn by_contents(self, path: &str, text: &str) -> Self {
        let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
        let mut sharing = Self::all_with_formats().filter(|language| language.shares_extension(extension));
        if sharing.clone().next().is_none() || !(self.is_format() || self.is_other_language(path, text)) {
            return self;
        }
        let has_sign = |language: &Self| {
            let signs = &language.manifest().signs;
            signs.iter().any(|sign| text.lines().any(|line| line.starts_with(sign)))
        };
        let signed = sharing.clone().find(has_sign);
        signed.or_else(|| sharing.find(|language| language.manifest().signs.is_empty())).unwrap_or(self)
    }

    fn shares_extension(self, extension: &str) -> bool {
        self.manifest().shared_extensions.iter().any(|shared| shared == extension)
    }

    /// Whether some of its files have an extension that suggests the `other` language.
    pub(crate) fn shares_extension_of(self, other: Self) -> bool {
        other.extensions().any(|extension| self.shares_extension(extension))
    }

    /// The language of the program that a `#!` line names, directly or after `env` and its options.
    pub(crate) fn of_script(bytes: &[u8]) -> Option<Self> {
        let line = bytes.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
        let words = str::from_utf8(line)
            .ok()?
            .split_whitespace()
            .filter(|word| !word.starts_with('-') && !word.contains('='));
        let mut programs = words.map(|word| word.rsplit('/').next().unwrap_or(word));
        let program = programs.find(|program| !matches!(*program, "env" | "poetry" | "pipenv" | "run"))?;
        let name = program.split(|letter: char| letter.is_ascii_digit() || letter == '.').next()?;
        Self::all_with_formats()
            .find(|language| language.manifest().interpreters.iter().any(|known| known == name))
    }
}
