//! The rows of `grammars/formats.toml`.

use std::sync::{LazyLock, OnceLock};

use serde::Deserialize;

use super::comment_tags;
use super::lexer::Lexer;
use super::lexis::{Content, Lexis, Quirk, Rules};
use super::markup::Tags;
use crate::frontend::comments::directives_in;
use crate::frontend::definitions::{ModuleSystem, Nesting, Sharing};
use crate::frontend::driver::PLAIN;
use crate::frontend::interface::{Detail, Frontend};
use crate::frontend::limits::Refusal;
use crate::frontend::manifest::Manifest;
use crate::frontend::token::Token;
use crate::ir::{File, Semantics, Span};

/// The tag of every format.
pub const TOKENS_TAG: &str = "tokens-1.0";

const TABLE: &str = include_str!("../../../grammars/formats.toml");

pub static FORMATS: LazyLock<Vec<FormatRow>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Table {
        format: Vec<FormatRow>,
    }
    toml::from_str::<Table>(TABLE).expect("the built-in formats").format
});

/// What sort of text a language is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Nature {
    #[default]
    Code,
    Style,
    Markup,
    Data,
    Prose,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FormatRow {
    #[serde(flatten)]
    pub manifest: Manifest,
    #[serde(default)]
    pub nature: Nature,
    /// The format with whose files its own are compared.
    pub compared_with: Option<String>,
    /// An earlier row, whose lexis it adds to.
    pub(super) like: Option<String>,
    #[serde(flatten)]
    lexis: Lexis,
    #[serde(skip)]
    rules: OnceLock<Rules>,
}

impl FormatRow {
    fn rules(&self) -> &Rules {
        self.rules.get_or_init(|| {
            let model = |format: &&Self| {
                FORMATS.iter().find(|other| format.like.as_ref() == Some(&other.manifest.name))
            };
            let mut lexis = Lexis::default();
            std::iter::successors(Some(self), model).for_each(|format| lexis.add(format.lexis.clone()));
            Rules::new(lexis, &self.manifest.import_words)
        })
    }

    pub fn has(&self, quirk: Quirk) -> bool {
        self.rules().lexis.has(quirk)
    }

    pub fn tags<'a>(&'a self, text: &'a str) -> Tags<'a> {
        Tags::new(Lexer::new(self.rules(), text))
    }

    /// A comment that says this, if the format has comments.
    pub fn comment(&self, words: &str) -> Option<String> {
        let delimiters = self.rules().lexis.comments.first()?;
        Some(format!("{} {words} {}", delimiters.open, delimiters.close).trim_end().to_owned())
    }

    /// What a comment says, without its delimiters.
    pub fn inside(&self, text: &str, comment: Span) -> Span {
        let whole = comment.of(text);
        if let Some(remark) = comment_tags::remark(whole) {
            let start = comment.start as usize + remark.start;
            return Span::new(start, start + remark.len());
        }
        let comments = self.rules().enclosures.iter().filter(|it| it.content == Content::Comment);
        let mut delimiters = comments.map(|enclosure| &enclosure.delimiters);
        let opens =
            |open: &str| whole.get(..open.len()).is_some_and(|start| start.eq_ignore_ascii_case(open));
        let Some(delimiters) = delimiters.find(|delimiters| opens(&delimiters.open)) else { return comment };
        // As in `;;;` or `---`.
        let is_repeated = |letter: char| letter.is_ascii_punctuation() && delimiters.open.ends_with(letter);
        let rest = whole[delimiters.open.len()..].trim_start_matches(is_repeated);
        let start = comment.end as usize - rest.len();
        Span::new(start, start + rest.strip_suffix(&delimiters.close).unwrap_or(rest).len())
    }
}

impl Frontend for FormatRow {
    fn semantics(&self) -> &'static Semantics {
        &PLAIN
    }

    fn module_system(&self) -> &ModuleSystem {
        &ModuleSystem {
            read: |_, _| Vec::new(),
            suffixes: &[],
            nesting: Nesting::Flat,
            sharing: Sharing::None,
            built_in: "",
        }
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        Lexer::new(self.rules(), text).all()
    }

    fn lower(&self, text: &str, _: Detail) -> Result<File, Refusal> {
        let mut file = File::new(&PLAIN);
        let mut tokens = self.tokens(text);
        for comment in tokens.iter_mut().filter(|token| token.is_comment()) {
            file.prose.push(comment.span);
            comment.span = self.inside(text, comment.span);
        }
        file.directives = directives_in(text, &tokens);
        Ok(file)
    }
}
