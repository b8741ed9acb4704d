//! The Java frontend.

mod definitions;
mod hooks;
mod keywords;
mod lexer;
mod repairs;
mod semantics;
mod table;

use std::sync::LazyLock;

use self::lexer::LEXICON;
use super::definitions::{ModuleSystem, Nesting, Sharing};
use super::driver::{Dialect, Patch, Piece, Reader, Role, Stream, plain_stand_in};
use super::syntax::Grammar;

static GRAMMAR: LazyLock<Grammar<Role>> =
    LazyLock::new(|| table::TABLE.grammar(tree_sitter_java_orchard::LANGUAGE));

pub static JAVA: Dialect = Dialect {
    semantics: &semantics::JAVA,
    lexicon: &LEXICON,
    reader: Reader {
        preprocess: |_, _| {},
        grammar: |_| &GRAMMAR,
        pieces,
        repairs: repairs::repairs,
        second_draft: |_, _| None,
        stand_in: plain_stand_in,
    },
    table: &table::TABLE,
    module_system: ModuleSystem {
        read: |path, text| {
            Stream::of_code(text, &LEXICON).map(|stream| definitions::read(path, &stream)).unwrap_or_default()
        },
        suffixes: &[".java"],
        nesting: Nesting::Classes,
        sharing: Sharing::Folder,
        built_in: definitions::BUILT_IN,
    },
    reread: |_, _, _| None,
    syntax_error_hint: "",
    is_other_language: |_, _| false,
};

/// The whole file, without its imports and without the fields and abstract methods of its top-level types.
fn pieces(stream: &Stream) -> Vec<Piece> {
    let mut patches = Vec::new();
    for item in stream.statements(0..stream.tokens.len()) {
        if matches!(stream.word(item.start), "import" | "package")
            && stream.before(item.end) == ";"
            && !item.clone().any(|index| stream.is(index, "{"))
        {
            patches.push(Patch::remove(item));
        } else if stream.before(item.end) == "}"
            && stream
                .unbracketed(item.clone())
                .any(|index| matches!(stream.word(index), "class" | "interface"))
        {
            let members = stream.statements(stream.inside(stream.partner(item.end - 1)));
            patches.extend(
                members
                    .filter(|member| {
                        stream.before(member.end) == ";"
                            && !member.clone().any(|index| opens_function(stream, index))
                    })
                    .map(Patch::remove),
            );
        }
    }
    Piece::whole(stream, patches)
}

/// Whether the body of a lambda, a method or a class may start at a token.
fn opens_function(stream: &Stream, index: usize) -> bool {
    match stream.word(index) {
        ">" => stream.before(index) == "-",
        "{" => !matches!(stream.before(index), "=" | "]" | "{" | "," | "("),
        _ => false,
    }
}
