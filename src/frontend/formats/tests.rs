use std::collections::BTreeSet;

use super::{FORMATS, FormatRow};
use crate::frontend::manifest::Manifest;
use crate::frontend::{Language, TokenKind};

/// The tokens of some kinds.
fn tokens<'a>(format: &str, text: &'a str, kinds: &[TokenKind]) -> Vec<&'a str> {
    let all = Language::named(format).unwrap().tokens(text);
    all.iter().filter(|token| kinds.contains(&token.kind)).map(|token| token.span.of(text)).collect()
}

/// Each case marks its strings with `«»`, and its comments with `‹›`.
#[track_caller]
fn assert_marked(cases: &[(&str, &str)]) {
    for &(format, marked) in cases {
        let text = marked.replace(['«', '»', '‹', '›'], "");
        let mut found = text.clone();
        for token in Language::named(format).unwrap().tokens(&text).iter().rev() {
            let [open, close] = match token.kind {
                TokenKind::Text => ['«', '»'],
                TokenKind::Comment => ['‹', '›'],
                _ => continue,
            };
            found.insert(token.span.end as usize, close);
            found.insert(token.span.start as usize, open);
        }
        assert_eq!(found, marked, "in {format}");
    }
}

#[test]
fn comments_end_where_their_format_says() {
    assert_marked(&[
        ("scala", "a ‹/* b /* c */ d */› e ‹// f›\ng"),
        ("cuda", "a ‹/* b /* c */› d */ e"),
        ("haskell", "a --> b ‹{- c {- d -} -}› ‹-- e›"),
        ("lua", "‹--[==[ a ]] \n]==]› b ‹-- c›"),
        ("crystal", "‹=begin\nit's\n=end›\na =begin"),
        ("batch", "‹REM a›\nremove b\necho rem"),
        ("fsharp", "fold (*) 1 ‹(* a *)›"),
        ("shell", "echo $# ${#a} ${b#c} d#e ‹# f›"),
        ("perl", "$#list ‹# a›"),
        ("scss", "a { b: url(«//c.example/d.png»); } ‹// e›"),
        ("css", "a { b: url(«\"c)\"») // d }"),
    ]);
}

#[test]
fn a_page_has_the_comments_of_any_template_language() {
    assert_marked(&[
        ("html", "a ‹{% comment %}<b c=\"d\">{% if e %} endcomment{% endcomment %}› f"),
        ("html", "<a ‹{%comment \"why\"%}b{%endcomment%}›> ‹{% comment %}{% endcomment %}›"),
        ("liquid", "‹{%- comment -%}\na\n{%- endcomment -%}› b ‹{% # c %}›"),
        ("html", "{% comment_form %} a {% endcomment %} {% comment %} b"),
        ("html", "‹{{/* a */}}› ‹{{!-- {{b}} --}}› ‹{{-- c --}}› {{- ‹/* d */› -}} {{!e}}"),
        ("html", "‹<%-- <%= a %> --%>› ‹<%# b %>› ‹<%!-- c --%>›"),
    ]);
}

#[test]
fn a_string_is_one_token() {
    assert_marked(&[
        ("scala", "«\"a ${b(\"c\")} \\\" d\"» + «\"\"\"e\\\"\"\"» + «'\"'»"),
        ("scala", "«\"\"\"a=\"b\"\"\"\"» + «\"${c {\n\"d\" }}\"» + «\"${'{'}\"»\n}"),
        ("awk", "a\n«/\"(/» { b }"),
        ("swift", "«#\"a\\\"#» + «\"\\(b[\"c\"])\"»"),
        ("cuda", "«R\"x(a)\"\nb)x\"» 1'000 «'\\''»"),
        ("fsharp", "«@\"a\\\"» + «@\"b\"\"\nc\"»"),
        ("sql", "SELECT «'it''s\n--'», «'\\'», «''» ‹-- it's›"),
        ("shell", "a «'b\\'» \\' «\"$(c \"d\")\"»"),
        ("powershell", "«\"a`\"\\\"» «@\"\nb\"c\n\"@»"),
        ("nix", "a' = «''${b} ''${c} '''d''»;"),
        ("crystal", "a =~ «/it's #/» && b / c / d + «%w[e [f] #]»"),
        ("zig", "a = «\\\\b \"\n»;"),
    ]);
}

#[test]
fn a_here_document_starts_on_the_next_line() {
    assert_marked(&[
        ("shell", "cat <<-'END' > «\"a\"»\n«it's\n\tEND»\nb"),
        ("crystal", "f(<<~A, <<~B)\n«# a\nA»\n«b\nB»\nlist << item\nitem\n"),
        ("shell", "cat <<NEVER\n‹# a›\n"),
    ]);
}

#[test]
fn a_stray_quote_costs_nothing_else() {
    assert_marked(&[
        ("scala", "f('symbol) + «'a'»\n«\"b\"»"),
        ("haskell", "f' x' = «'a'»"),
        ("scala", "a \" b\nc «\"d\"» /* e"),
        ("shell", "echo don't\necho «'$a'» ‹# b›"),
        ("sql", "a ' b\nc"),
    ]);
}

#[test]
fn markup_has_tags_values_and_code() {
    assert_marked(&[
        ("html", "<a title=«\"<!-- {{ f(\"x\") }}\"»>it's 'so'</a> ‹<!-- <b> -->› {{ g(«'c'») }} /* d */"),
        ("handlebars", "‹{{!-- a }} --}}› ‹{{! b }}›"),
        ("svelte-template", "<a on:click={() => f(«'}'» ‹/* } */›)}>it's</a>"),
    ]);
    let page = "<p a=1>1 < 2 {% if a <b %}(<br/></p>";
    assert_eq!(tokens("html", page, &[TokenKind::Tag]), ["<", ">", "<", "/>", "</", ">"]);
    assert_eq!(tokens("html", page, &[TokenKind::Open, TokenKind::Close]), ["{%", "%}"]);
}

#[test]
fn a_bracket_without_a_partner_is_punctuation() {
    let brackets = |format, text| tokens(format, text, &[TokenKind::Open, TokenKind::Close]).concat();
    assert_eq!(brackets("shell", "f() { case $a in b) c;; esac }"), "(){}");
    assert_eq!(brackets("cuda", "{ f( [ } ("), "{}");
    assert_eq!(brackets("erb", "<% a.each { |b| %><%= c[b] %><% } %>"), "<%%><%[]%><%%>");
}

#[test]
fn an_import_word_is_one_token() {
    assert_eq!(tokens("cuda", "#include <a>\n#included", &[TokenKind::Word]), ["#include", "a", "included"]);
}

#[test]
fn the_rows_do_not_contradict_each_other() {
    let mut names = BTreeSet::new();
    for (position, format) in FORMATS.iter().enumerate() {
        let manifest = &format.manifest;
        let is_earlier = |name: &String| FORMATS[..position].iter().any(|row| row.manifest.name == *name);
        assert!(format.like.iter().chain(&format.compared_with).all(is_earlier), "{}", manifest.name);
        for name in manifest.aliases.iter().chain([&manifest.name]) {
            assert!(names.insert(name), "{name}");
        }
    }
    let mut files = BTreeSet::new();
    for language in Language::all_with_formats() {
        for name in language.extensions().chain(language.file_names()) {
            assert!(files.insert(name), "{name}");
        }
    }
    assert_eq!(Language::all_with_formats().count(), Language::all().count() + FORMATS.len());
}

#[test]
fn a_misspelt_key_is_an_error_in_a_row_and_in_a_manifest() {
    let table = |key: &str| format!("name = 'a'\n{key} = ['b']\n");
    for key in ["extensions", "signs", "comments"] {
        assert!(toml::from_str::<FormatRow>(&table(key)).is_ok(), "{key}");
    }
    let of_row = toml::from_str::<FormatRow>(&table("extentions")).err();
    let of_manifest = toml::from_str::<Manifest>(&table("extentions")).err();
    for error in [of_row, of_manifest] {
        assert!(error.unwrap().message().contains("unknown field `extentions`"));
    }
}

#[test]
fn just_the_parsed_languages_have_a_tag_and_a_syntax() {
    for language in Language::all_with_formats() {
        let Manifest { tag, syntax, .. } = language.manifest();
        for value in [tag, &syntax.line_comment, &syntax.function[0]] {
            assert_eq!(value.is_empty(), language.is_format(), "{language:?}");
        }
    }
}
