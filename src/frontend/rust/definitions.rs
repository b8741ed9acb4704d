//! What a file's items define and import.

use super::contents::{Contents, Form, Item};
use super::imports::Use;
use crate::frontend::definitions::{
    Defined, Definition, Imported, ModuleSystem, Nesting, Sharing, Value, folders_above,
};
use crate::ir::Span;
use crate::source::folder_of;

pub static MODULES: ModuleSystem = ModuleSystem {
    read,
    suffixes: &[".rs", "/mod.rs", "/lib.rs", "/main.rs"],
    nesting: Nesting::Modules,
    sharing: Sharing::None,
    built_in: "\
    Box Clone Default Err From Into Iterator None Ok Option Some String Vec alloc assert assert_eq bool char core drop eprintln \
    f32 f64 format i128 i16 i32 i64 i8 isize matches panic println std str u128 u16 u32 u64 u8 unreachable usize vec write writeln",
};

struct Reader<'a> {
    contents: Contents<'a>,
    /// The stem of the file's own module.
    own: &'a str,
    /// The folder of the crate's root.
    root: &'a str,
}

fn read(path: &str, text: &str) -> Vec<Definition> {
    let stem = path.strip_suffix(".rs").unwrap_or(path);
    let is_folder_module = matches!(stem.rsplit('/').next(), Some("mod" | "lib" | "main"));
    let source_folder = folders_above(path).find(|folder| folder.rsplit('/').next() == Some("src"));
    let reader = Reader {
        contents: Contents::read(text),
        own: if is_folder_module { folder_of(path) } else { stem },
        root: source_folder.unwrap_or(folder_of(path)),
    };
    let starts = [("crate", reader.root), ("super", folder_of(reader.own))];
    let mut definitions =
        Vec::from(starts.map(|(name, stem)| Definition::top_level(name, Span::default(), local(stem, &[]))));
    for (index, item) in reader.contents.items.iter().enumerate() {
        let container = reader.contents.container(index).map(|container| &reader.contents.items[container]);
        let of_item = reader.definitions(item, container.is_some());
        definitions.extend(of_item.into_iter().map(|definition| reader.placed(definition, container)));
    }
    definitions.extend(reader.in_functions());
    definitions
}

fn local(stem: &str, path: &[&str]) -> Defined {
    let path = path.iter().map(|&part| part.to_owned()).collect();
    Defined::Import(Imported {
        module: stem.to_owned(),
        path,
        stems: vec![stem.to_owned()],
        is_in_project: true,
    })
}

impl Reader<'_> {
    fn definitions(&self, item: &Item, is_in_inner_module: bool) -> Vec<Definition> {
        let defined = match item.form {
            Form::Impl | Form::MacroCall => return Vec::new(),
            Form::Use => return self.imports(&item.uses, item.span, is_in_inner_module),
            Form::Module if self.contents.is(item.header.end, ";") => local(self.own, &[item.name]),
            Form::Constant => self.value(item.header.start - 1, item.header.end),
            _ => Defined::Code,
        };
        vec![Definition::top_level(item.name, item.span, defined)]
    }

    fn placed(&self, definition: Definition, container: Option<&Item>) -> Definition {
        match container {
            None => definition,
            Some(module) if module.form == Form::Module => definition.member_of(module.name, module.span),
            Some(block) if block.form == Form::Impl => {
                let owner = self.contents.last_name(self.contents.implemented(block).1);
                definition.member_of(owner, Span::default())
            }
            Some(other) => definition.member_of(other.name, Span::default()),
        }
    }

    /// Of `const NAME: Type = value;`, from its keyword to its semicolon.
    fn value(&self, keyword: usize, end: usize) -> Defined {
        let contents = &self.contents;
        let sign = contents.find(keyword..end, "=").unwrap_or(end);
        let colon = contents.find(keyword..sign, ":").unwrap_or(sign);
        Defined::Value(Value {
            text: contents.span(sign + 1..end).of(contents.text).to_owned(),
            declared_type: contents.source(colon + 1..sign),
            is_variable: contents.is(keyword + 1, "mut"),
        })
    }

    /// The constants and the imports in the bodies of functions.
    fn in_functions(&self) -> Vec<Definition> {
        let contents = &self.contents;
        let mut found = Vec::new();
        for function in contents.items.iter().filter(|item| item.form == Form::Function) {
            for keyword in
                function.body.clone().filter(|&index| matches!(contents.before(index), "{" | "}" | ";"))
            {
                let is_constant =
                    matches!(contents.word(keyword), "const" | "static") && contents.is(keyword + 2, ":");
                if !is_constant && !contents.is(keyword, "use") {
                    continue;
                }
                let mut rest = contents.unbracketed(keyword..function.body.end);
                let Some(end) = rest.find(|&index| contents.is(index, ";")) else { continue };
                let span = contents.span(keyword..end + 1);
                let own = match is_constant {
                    true => vec![Definition::top_level(
                        contents.word(keyword + 1),
                        span,
                        self.value(keyword, end),
                    )],
                    false => self.imports(&contents.uses(keyword + 1..end), span, false),
                };
                found.extend(
                    own.into_iter().map(|definition| Definition { scope: function.span, ..definition }),
                );
            }
        }
        found
    }

    fn imports(&self, uses: &[Use], span: Span, is_in_inner_module: bool) -> Vec<Definition> {
        let import =
            |one: &Use| Definition::top_level(one.bound, span, self.imported(&one.path, is_in_inner_module));
        uses.iter().map(import).collect()
    }

    fn imported(&self, path: &[&str], is_in_inner_module: bool) -> Defined {
        let is_own_item = |name: &str| {
            let mut items = self.contents.items.iter();
            items.any(|item| item.name == name && matches!(item.form, Form::Module | Form::Enum))
        };
        let ups = path.iter().take_while(|&&part| part == "super").count();
        match path {
            ["crate", rest @ ..] => local(self.root, rest),
            ["self", rest @ ..] => local(self.own, rest),
            ["super", ..] => {
                let steps = usize::from(is_in_inner_module)..ups;
                local(steps.fold(self.own, |stem, _| folder_of(stem)), &path[ups..])
            }
            [first, ..] if is_own_item(first) => local(self.own, path),
            _ => {
                let mut parts = path.iter().map(|&part| part.to_owned());
                let module = parts.next().unwrap_or_default();
                Defined::Import(Imported { module, path: parts.collect(), ..Imported::default() })
            }
        }
    }
}
