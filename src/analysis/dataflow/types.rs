//! The little that can be known of a variable's type from its own function and file. After
//! `let a = String::new(); let b = a.clone(); let c = f();` both `a` and `b` are strings, which move, and `c` is unknown.

use rustc_hash::FxHashMap;

use crate::ir::{Builtin, Declaration, ExprId, File, Form, Kind, Op, SymbolId, deeper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Copying {
    Moves,
    Copied,
    Unknown,
}

/// Where a type was learnt.
#[derive(Clone, Copy)]
enum Known<'a> {
    Declared(ExprId),
    Named(&'a str),
    /// From a literal whose exact type only the compiler knows.
    Literal,
}

pub struct Types<'a> {
    file: &'a File,
    inferred: FxHashMap<SymbolId, Known<'a>>,
}

impl<'a> Types<'a> {
    pub fn new(file: &'a File, body: ExprId) -> Self {
        let mut this = Self { file, inferred: FxHashMap::default() };
        for node in file.descendants(body).filter(|_| file.semantics.types_are_enforced) {
            // A variable has one type, so any assignment tells it.
            if let (Kind::Assign, &[target, value]) = file.view(node)
                && let Kind::Bind(symbol) = file.kind(target)
                && !file.symbol(symbol).by_reference
                && let Some(known) = this.of_value(value)
            {
                this.inferred.entry(symbol).or_insert(known);
            }
        }
        this
    }

    fn of_symbol(&self, symbol: SymbolId) -> Option<Known<'a>> {
        let declared =
            self.file.symbol(symbol).declared_type.filter(|_| !self.file.symbol(symbol).by_reference);
        declared.map(Known::Declared).or_else(|| self.inferred.get(&symbol).copied())
    }

    fn of_value(&self, value: ExprId) -> Option<Known<'a>> {
        let (file, semantics) = (self.file, self.file.semantics);
        let boolean = || semantics.library.name_of(Builtin::Boolean).map(Known::Named);
        deeper(|| match file.view(value) {
            (Kind::Var(symbol), _) => self.of_symbol(symbol),
            (Kind::Bool(_) | Kind::And | Kind::Or, _) => boolean(),
            (Kind::Binary(Op::Equal | Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual), _) => {
                boolean()
            }
            (kind, _) if kind.is_literal() && kind != Kind::None => Some(Known::Literal),
            (Kind::Cast(name) | Kind::Construct(name), _) => Some(Known::Named(file.names.text(name)))
                .filter(|_| !semantics.names.is_qualified(file.names.text(name))),
            (Kind::Binary(op), &[left, right]) => {
                let is_shift = matches!(op, Op::ShiftLeft | Op::ShiftRight);
                let sides = [self.of_value(left), self.of_value(right).filter(|_| !is_shift)];
                let is_number = |known: &Known| {
                    self.copying_of(*known) == Copying::Copied
                        && !matches!(known, Known::Declared(id) if !matches!(file.kind(*id), Kind::Type(_)))
                };
                let [Some(left), Some(right)] = sides.map(|side| side.filter(is_number)) else { return None };
                Some(if matches!(left, Known::Literal) { right } else { left })
            }
            (Kind::Method(name), &[receiver])
                if semantics.library.cloning_methods.contains(&file.names.text(name)) =>
            {
                self.of_value(receiver).filter(|&known| self.copying_of(known) == Copying::Moves)
            }
            (Kind::Macro(name), _) | (Kind::Method(name), [_]) => {
                let maker =
                    semantics.library.makers.iter().find(|(maker, _)| *maker == file.names.text(name));
                maker.map(|&(_, made)| Known::Named(made))
            }
            (Kind::Call, &[callee, ..]) => {
                let path = file.free_name(callee)?;
                let Some((owner, function)) = path.rsplit_once(semantics.names.separator) else {
                    let is_struct = self.declarations(path).any(|declared| declared.form == Form::Struct);
                    return is_struct.then_some(Known::Named(path));
                };
                (semantics.library.constructors.contains(&function)
                    && semantics.library.moving_types.contains(&owner))
                .then_some(Known::Named(owner))
            }
            (Kind::Field(name), &[object]) => {
                let owner = match self.of_value(object)? {
                    Known::Declared(declared) => {
                        file.descendants(declared).find_map(|part| match file.kind(part) {
                            Kind::Borrow { .. } => None,
                            Kind::Type(name) => Some(file.names.text(name)),
                            _ => Some(""),
                        })?
                    }
                    Known::Named(name) => name,
                    Known::Literal => return None,
                };
                let declaration = self.declaration(owner).filter(|declared| declared.form == Form::Struct)?;
                let mut fields = declaration.variants.first()?.fields.iter();
                fields.find(|(field, _)| *field == name).map(|&(_, declared)| Known::Declared(declared))
            }
            _ => None,
        })
    }

    fn declarations(&self, name: &str) -> impl Iterator<Item = &'a Declaration> {
        self.file.declarations.iter().filter(move |declared| self.file.names.text(declared.name) == name)
    }

    /// The file's one declaration of this name.
    fn declaration(&self, name: &str) -> Option<&'a Declaration> {
        let mut namesakes = self.declarations(name);
        namesakes.next().filter(|_| namesakes.next().is_none())
    }

    pub fn copying(&self, symbol: SymbolId) -> Copying {
        self.of_symbol(symbol).map_or(Copying::Unknown, |known| self.copying_of(known))
    }

    fn copying_of(&self, known: Known) -> Copying {
        let (file, semantics) = (self.file, self.file.semantics);
        let (name, arguments) = match known {
            Known::Literal => return Copying::Copied,
            Known::Named(name) => {
                (name.split(semantics.names.type_arguments).next().unwrap_or(name), &[][..])
            }
            Known::Declared(declared) => match file.view(declared) {
                (Kind::Type(name), arguments) => (file.names.text(name), arguments),
                // A mutable reference is borrowed again, not moved.
                (Kind::Borrow { .. }, _) => return Copying::Copied,
                (Kind::Tuple, parts) => ("", parts),
                _ => return Copying::Unknown,
            },
        };
        let standard = match name.split_once(semantics.names.separator) {
            Some((package, _)) if semantics.library.moving_type_packages.contains(&package) => {
                semantics.names.last_part(name)
            }
            _ => name,
        };
        let parts =
            || arguments.iter().map(|&argument| deeper(|| self.copying_of(Known::Declared(argument))));
        if self.declarations(name).next().is_some() {
            let moves = self.declaration(name).is_some_and(|declared| declared.moves);
            if moves { Copying::Moves } else { Copying::Unknown }
        } else if semantics.library.moving_types.contains(&standard)
            || ((name.is_empty() || semantics.library.wrapper_types.contains(&name))
                && parts().any(|part| part == Copying::Moves))
        {
            Copying::Moves
        } else if semantics.library.copied_types.contains(&name) {
            Copying::Copied
        } else {
            Copying::Unknown
        }
    }
}
