//! The order of the rules.

use super::banner::has_banner;
use super::contents;
use super::conventions::Ecosystem;
use super::layout::Layout;
use super::output::generated_by_path;
use super::rule::{Class, ClassRule};
use super::test_code::{Standing, standing};
use super::vendored::{Origin, origin};
use crate::frontend::registry::Language;

/// What the user's settings say of one file.
pub struct Wishes<'a> {
    /// The rule of `production-files` or `test-files`, if one of them names it.
    pub declared: Option<ClassRule>,
    pub scans_generated_and_vendored: bool,
    pub skips_tests: bool,
    /// Whether a folder or a file, or a part of it, was asked for by name.
    pub is_named: &'a dyn Fn(&str) -> bool,
}

/// All that bears on a file's class, apart from its text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// It need not be opened.
    Skipped(ClassRule),
    Open(Doubts),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Doubts {
    may_be_generated: bool,
    origin: Origin,
    standing: Standing,
}

impl Placement {
    pub fn of(layout: &Layout, language: Language, path: &str, wishes: &Wishes) -> Self {
        let ecosystem = Ecosystem::of(language, path);
        let is_wanted =
            wishes.scans_generated_and_vendored || wishes.declared == Some(ClassRule::ProductionFiles);
        let origin = if is_wanted { Origin::Own } else { origin(layout, ecosystem, path, wishes.is_named) };
        if let Origin::Foreign(rule) = origin {
            return Self::Skipped(rule);
        }
        let is_marked = layout.attribute(path, |configuration| &configuration.generated);
        let may_be_generated = !is_wanted && is_marked != Some(false);
        let by_attribute = is_marked.map(|_| ClassRule::LinguistGenerated);
        if may_be_generated
            && let Some(rule) = by_attribute.or_else(|| generated_by_path(layout, ecosystem, path))
        {
            return Self::Skipped(rule);
        }
        match wishes.declared.map_or_else(|| standing(layout, ecosystem, path), Standing::Settled) {
            Standing::Settled(rule) if wishes.skips_tests && rule.class() == Class::Test => {
                Self::Skipped(rule)
            }
            standing => Self::Open(Doubts { may_be_generated, origin, standing }),
        }
    }

    /// The rule for a file that cannot be read, if it is skipped whatever it holds.
    pub fn rule_without_text(self) -> Option<ClassRule> {
        match self {
            Self::Skipped(rule) => Some(rule),
            Self::Open(doubts) => {
                matches!(doubts.origin, Origin::InVendorFolder { .. }).then_some(ClassRule::VendorFolder)
            }
        }
    }

    pub fn rule(self, language: Language, path: &str, text: &str) -> ClassRule {
        let Doubts { may_be_generated, origin, standing } = match self {
            Self::Skipped(rule) => return rule,
            Self::Open(doubts) => doubts,
        };
        let ecosystem = Ecosystem::of(language, path);
        let generated = || {
            if (!ecosystem.is_template && has_banner(language, path, text))
                || contents::has_generated_mark(ecosystem, text)
            {
                Some(ClassRule::GeneratedBanner)
            } else if ecosystem.for_browsers
                && (contents::is_minified(text) || contents::is_minified_and_wrapped(text))
            {
                Some(ClassRule::Minified)
            } else if (ecosystem.for_browsers && contents::points_to_source_map(text))
                || contents::has_compiled_line(ecosystem, text)
            {
                Some(ClassRule::CompilerOutput)
            } else {
                contents::has_generated_line(ecosystem, text).then_some(ClassRule::GeneratedBanner)
            }
        };
        match (origin, standing) {
            (Origin::InVendorFolder { depth, needs_notice }, _)
                if !contents::imports_from_above(text, depth)
                    && (!needs_notice || contents::notice(text).is_some()) =>
            {
                ClassRule::VendorFolder
            }
            (Origin::AmongAssets, _) if contents::is_released_library(text) => ClassRule::LibraryCopy,
            _ if may_be_generated && let Some(rule) = generated() => rule,
            _ if may_be_generated && contents::is_translation(ecosystem, language, path, text) => {
                ClassRule::Translations
            }
            _ if contents::is_pointer(text) => ClassRule::NotText,
            _ if language.is_other_language(path, text) => ClassRule::OtherLanguage,
            (_, Standing::TestIfItActsSo(_)) if contents::uses_test_framework(ecosystem, text) => {
                ClassRule::TestFramework
            }
            (Origin::OwnFolder | Origin::InVendorFolder { .. }, Standing::Settled(ClassRule::Source)) => {
                ClassRule::OwnFolder
            }
            (_, Standing::Settled(rule) | Standing::TestIfItActsSo(rule)) => rule,
        }
    }
}
