//! The classes of file, and the rules that give them.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    Production,
    Test,
    Skipped,
}

/// The rules that a report counts or names together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Production,
    Test,
    Generated,
    Vendored,
    OtherLanguage,
    NotText,
    Unreadable,
    NoSource,
    NotIncluded,
    Ignored,
    Excluded,
    ToolFolder,
    Repository,
    Link,
}

/// What decided about a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ClassRule {
    Source,
    ProductionFiles,
    MainSources,
    NoTestInside,
    OwnFolder,

    TestFiles,
    TestFolder,
    TestName,
    TestFramework,
    TestModule,

    GeneratedName,
    GeneratedBanner,
    GeneratedSite,
    Minified,
    CompilerOutput,
    LinguistGenerated,

    VendorFolder,
    BuildFolder,
    LibraryCopy,
    LinguistVendored,
    TestData,

    OtherLanguage,
    NotText,
    Unreadable,
    UnknownFormat,
    LanguageNotChosen,
    OnlyOnRequest,
    Translations,
    Ignored,
    Excluded,
    NotIncluded,
    ToolFolder,
    Repository,
    Link,
}

impl ClassRule {
    pub fn category(self) -> Category {
        use ClassRule::*;
        match self {
            Source | ProductionFiles | MainSources | NoTestInside | OwnFolder => Category::Production,
            TestFiles | TestFolder | TestName | TestFramework | TestModule => Category::Test,
            GeneratedName | GeneratedBanner | GeneratedSite | Minified | CompilerOutput
            | LinguistGenerated => Category::Generated,
            VendorFolder | BuildFolder | LibraryCopy | LinguistVendored | TestData => Category::Vendored,
            OtherLanguage => Category::OtherLanguage,
            NotText => Category::NotText,
            Unreadable => Category::Unreadable,
            UnknownFormat | OnlyOnRequest | Translations => Category::NoSource,
            LanguageNotChosen | NotIncluded => Category::NotIncluded,
            Ignored => Category::Ignored,
            Excluded => Category::Excluded,
            ToolFolder => Category::ToolFolder,
            Repository => Category::Repository,
            Link => Category::Link,
        }
    }

    pub fn class(self) -> Class {
        match self.category() {
            Category::Production => Class::Production,
            Category::Test => Class::Test,
            _ => Class::Skipped,
        }
    }

    pub fn reason(self) -> &'static str {
        match self {
            Self::Source => "nothing marks it as anything else",
            Self::ProductionFiles => "`production-files` matches it",
            Self::MainSources => "it is in the main source set, and uses no test framework",
            Self::NoTestInside => "its path suggests a test, but it uses no test framework",
            Self::OwnFolder => "its folder is named like one of vendored code, but holds no packages",
            Self::TestFiles => "`test-files` matches it",
            Self::TestFolder => "it is in a folder of tests, examples or benchmarks",
            Self::TestName => "it is named as a test",
            Self::TestFramework => "its path suggests a test, and it uses a test framework",
            Self::TestModule => "another file declares its module for tests only",
            Self::GeneratedName => "generated, by its name or its folder's",
            Self::GeneratedBanner => "generated, by its banner or annotation",
            Self::GeneratedSite => "generated: it is a part of a built site of documentation",
            Self::Minified => "generated: it is minified",
            Self::CompilerOutput => "generated: it is a compiler's output",
            Self::LinguistGenerated => "generated, by `linguist-generated` in .gitattributes",
            Self::VendorFolder => "vendored: it is in a folder of other people's code",
            Self::BuildFolder => "it is in a folder of build results",
            Self::LibraryCopy => "vendored: it is a copy of a released library",
            Self::LinguistVendored => "vendored, by `linguist-vendored` in .gitattributes",
            Self::TestData => "it is test data, which its language's tools pass over",
            Self::OtherLanguage => "it is in another language than its name suggests",
            Self::NotText => "it is a video or other data",
            Self::Unreadable => "it is too large or cannot be read, as a warning says",
            Self::UnknownFormat => "it is of no known format",
            Self::LanguageNotChosen => "`language` leaves it out",
            Self::OnlyOnRequest => "data and prose are scanned only on request",
            Self::Translations => "it is only a table of strings, in a folder of translations",
            Self::Ignored => "an ignore file names it",
            Self::Excluded => "`exclude` matches it",
            Self::NotIncluded => "`include` does not match it",
            Self::ToolFolder => "a hidden folder, or one of dependencies or build results",
            Self::Repository => "a submodule or another repository",
            Self::Link => "a symbolic link",
        }
    }
}
