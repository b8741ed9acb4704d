//! The contracts of a project: those in comments, and those that its types and constructors state without one.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::changes::Changes;
use super::implicit_invariants::checking_constructors;
use super::namesakes::Namesakes;
use super::program::{ConstantId, ContractId, FileOffset, FunctionId, Program, Subject};
use crate::frontend::Expression;
use crate::ir::{Builtin, Directive, ExprId, Form, Kind, Span};
use crate::prove::catalog::{DeclaredId, Literal, Written};
use crate::prove::types::{Type, builtin_named};

/// What an `ensures` calls the function's value.
pub const RESULT: &str = "result";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ContractKind {
    Requires,
    Ensures,
    Invariant,
}

pub enum Condition {
    Written(Box<Expression>),
    Narrows(Narrowing),
    /// The value has passed the assertions of this function, which makes all values of the type.
    Constructed(FunctionId),
}

/// A function's result is true only if its first argument has a type.
pub struct Narrowing {
    pub narrowed: Type,
    /// The result is also true whenever the argument has it.
    pub is_both_ways: bool,
    /// The type is more than a class, as `list[int]` is and `list[object]` is not.
    pub has_type_arguments: bool,
}

pub struct Contract {
    pub kind: ContractKind,
    pub place: FileOffset,
    pub text: String,
    pub(super) subject: Subject,
    pub(super) condition: Condition,
}

impl Contract {
    /// Code states it, and no comment.
    pub fn is_implicit(&self) -> bool {
        !matches!(self.condition, Condition::Written(..))
    }

    /// The source of a node of its expression.
    pub fn text_of(&self, part: ExprId) -> Option<&str> {
        let Condition::Written(expression) = &self.condition else { return None };
        // The span of the whole takes in brackets that are not the user's.
        let is_whole = part == expression.value;
        Some(if is_whole { &self.text } else { expression.file.span(part).of(&expression.source) })
    }
}

pub struct Contracts<'a> {
    pub program: &'a Program<'a>,
    pub all: Vec<Contract>,
    by_subject: FxHashMap<Subject, Vec<ContractId>>,
    /// Each with the place of its comment.
    pub(super) refinements: FxHashMap<FunctionId, FileOffset>,
    /// Of the subjects of the contracts that are comments.
    pub(super) commented: Namesakes<'a>,
    pub(super) changes: Changes<'a>,
    /// The comments that have no effect, each with the cause and the cure.
    pub faults: Vec<(FileOffset, String)>,
}

/// The function or the type that a comment stands above.
fn subject_of(program: &Program, position: usize, directive: &Directive) -> Option<Subject> {
    let (file, text) = (program.file(position), program.text(position));
    let functions = file.functions.iter().enumerate().filter(|(_, function)| !function.is_module());
    let functions =
        functions.map(|(index, function)| (function.keyword, Subject::Function((position, index))));
    let declarations = file.declarations.iter().enumerate();
    let types = declarations.map(|(index, declared)| (declared.offset, Subject::Type((position, index))));
    let later = functions.chain(types).filter(|&(offset, _)| offset >= directive.next_code);
    let (offset, subject) = later.min_by_key(|&(offset, _)| offset)?;
    let is_in_header =
        file.items.iter().any(|item| item.header.holds(directive.next_code) && item.header.holds(offset));
    // A type without a body of statements is no item. Only attributes, in brackets, may stand before it.
    let mut depth = 0;
    let mut between = Span { start: directive.next_code, end: offset }.of(text).chars().filter(|letter| {
        depth += i32::from(*letter == '[') - i32::from(*letter == ']');
        depth == 0
    });
    let is_next = !file.items.iter().any(|item| item.header.holds(offset))
        && !between.any(|letter| ";{}=".contains(letter));
    (is_in_header || is_next).then_some(subject)
}

impl<'a> Contracts<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let mut this = Self {
            program,
            all: Vec::new(),
            by_subject: FxHashMap::default(),
            refinements: FxHashMap::default(),
            commented: Namesakes::new(program, []),
            changes: Changes::new(program),
            faults: Vec::new(),
        };
        for position in 0..program.files.len() {
            for directive in &program.file(position).directives {
                let word =
                    directive.text.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
                if let Err(cause) = this.read(position, directive, word) {
                    let fault = format!("this `{word}` has no effect, because {cause}");
                    this.faults.push(((position, directive.span.start), fault));
                }
            }
        }
        this.commented = Namesakes::new(program, this.all.iter().map(|contract| contract.subject));
        program.function_ids().for_each(|id| _ = this.add_narrowing(id));
        for (class, constructor) in checking_constructors(program) {
            this.add(Contract {
                kind: ContractKind::Invariant,
                place: (constructor.0, program.function(constructor).keyword),
                text: format!("the assertions of {}", program.function(constructor).name),
                subject: Subject::Type(class),
                condition: Condition::Constructed(constructor),
            });
        }
        this
    }

    fn add(&mut self, contract: Contract) {
        self.by_subject.entry(contract.subject).or_default().push(self.all.len());
        self.all.push(contract);
    }

    pub(super) fn of(
        &self,
        subject: Subject,
        kind: ContractKind,
    ) -> impl Iterator<Item = ContractId> + use<'_, 'a> {
        let all = self.by_subject.get(&subject).into_iter().flatten().copied();
        all.filter(move |&id| self.all[id].kind == kind)
    }

    /// With those that it inherits.
    pub(super) fn invariants(&self, id: DeclaredId) -> Vec<ContractId> {
        let lineage = self.program.lineage(id).iter();
        lineage.flat_map(|&class| self.of(Subject::Type(class), ContractKind::Invariant)).collect()
    }

    /// The contracts that each call of a function, or each construction of a type, must meet.
    pub(super) fn demands(&self, subject: Subject) -> impl Iterator<Item = ContractId> + use<'_, 'a> {
        let all = self.of(subject, ContractKind::Requires).chain(self.of(subject, ContractKind::Invariant));
        all.filter(|&id| !self.all[id].is_implicit())
    }

    /// The value of a constant that is a literal, unless some code assigns to it through its module.
    pub(super) fn literal(&self, constant: ConstantId) -> Option<&'a Literal> {
        let constant = self.program.global(constant);
        constant.literal.as_ref().filter(|_| !self.changes.assigns_global(&constant.name))
    }

    pub(super) fn change_of(&self, owner: DeclaredId, field: &str) -> Option<FileOffset> {
        self.changes.of(self.program, owner, field)
    }

    /// An error says why the comment has no effect.
    fn read(&mut self, position: usize, directive: &Directive, word: &str) -> Result<(), String> {
        let (program, place, file) =
            (self.program, (position, directive.span.start), self.program.file(position));
        let parameters =
            |id| Vec::from_iter(program.parameters(id).flatten().map(|symbol| file.symbol_name(symbol)));
        let (kind, subject, known) = match (word, subject_of(program, position, directive)) {
            ("requires", Some(subject @ Subject::Function(id))) => {
                (ContractKind::Requires, subject, parameters(id))
            }
            ("ensures", Some(Subject::Function(id))) if program.is_generator(id) => {
                return Err("the function yields, and so its result is a generator; remove it".to_owned());
            }
            ("ensures", Some(Subject::Function(id))) if program.is_stub(id) => {
                return Err(
                    "the function has no body to prove it of; move it to those that implement it".to_owned()
                );
            }
            ("ensures", Some(subject @ Subject::Function(id))) => {
                (ContractKind::Ensures, subject, [parameters(id), vec![RESULT]].concat())
            }
            ("invariant", Some(subject @ Subject::Type(id)))
                if program.declaration(id).form != Form::Alias =>
            {
                (ContractKind::Invariant, subject, vec![file.semantics.names.receiver])
            }
            ("refinement", Some(Subject::Function(id))) => {
                self.refinements.insert(id, place);
                return Ok(());
            }
            ("invariant", _) => return Err("it is not right above a type; move it there".to_owned()),
            ("requires" | "ensures" | "refinement", _) => {
                return Err("it is not right above a function that has a body; move it there".to_owned());
            }
            _ => return Ok(()),
        };
        let text = directive.text[word.len()..].trim();
        let is_condition = |text: &str| condition(program, position, text, &known).is_ok();
        if let Some(rest) = next_comment(program, position, directive)
            // `&& b` and `|| b` are expressions by themselves in some languages.
            && (rest.starts_with(['&', '|']) || !is_condition(rest))
            && is_condition(&format!("{text}\n{rest}"))
        {
            return Err(format!("it goes on in the next line; join the lines, or write a second `{word}`"));
        }
        let condition = condition(program, position, text, &known)?;
        self.add(Contract { kind, place, text: text.to_owned(), subject, condition });
        Ok(())
    }

    fn add_narrowing(&mut self, id: FunctionId) -> Option<()> {
        let (program, function) = (self.program, self.program.function(id));
        let semantics = program.file(id.0).semantics;
        let result = function.result_type.filter(|_| !program.is_stub(id))?;
        let Written::Named(name, arguments) = Written::of(program.file(id.0), result) else { return None };
        let &(_, is_both_ways) = semantics.library.narrowing.iter().find(|(known, _)| *known == name)?;
        let narrowed = program.resolver(id.0).resolve(id.0, arguments.first()?);
        let inner = arguments[0].type_arguments();
        let takes_all = |written: &Written| matches!(written, Written::Named(path, _) if semantics.library.universal_types.contains(&semantics.names.last_part(path)));
        let mut has_type_arguments = !inner.iter().all(|&written| takes_all(written));
        let is_both_ways = is_both_ways && inner.is_empty();
        for alternative in narrowed.alternatives() {
            match alternative {
                &Type::Declared(class) if program.has_known_bases(class) => {}
                // An integer passes for a float.
                Type::Builtin(_, Builtin::Float | Builtin::Other, _) => return None,
                // An alias may have hidden them.
                Type::Builtin(_, _, own) => has_type_arguments |= inner.is_empty() && !own.is_empty(),
                _ => return None,
            }
        }
        let (place, text) = ((id.0, function.keyword), function.result?.of(program.text(id.0)).to_owned());
        self.add(Contract {
            kind: ContractKind::Ensures,
            place,
            text,
            subject: Subject::Function(id),
            condition: Condition::Narrows(Narrowing { narrowed, is_both_ways, has_type_arguments }),
        });
        Some(())
    }
}

/// The comment in the line after a directive, without its mark.
fn next_comment<'a>(program: &Program<'a>, position: usize, directive: &Directive) -> Option<&'a str> {
    let after = Span { start: directive.span.end.min(directive.next_code), end: directive.next_code };
    let line = after.of(program.text(position)).trim_start().lines().next()?;
    line.split_once(char::is_whitespace).map(|(_, words)| words.trim())
}

/// Reads an expression whose variables are the `known` ones.
fn condition(program: &Program, position: usize, text: &str, known: &[&str]) -> Result<Condition, String> {
    let (language, home) = (program.files[position].input.language, program.file(position));
    let malformed =
        || format!("`{text}` is not one expression of {}; write a condition on one line", language.name());
    let expression = language.expression(text).filter(|_| !text.is_empty()).ok_or_else(malformed)?;
    let (file, value) = (&expression.file, expression.value);
    let calls = file.descendants(value).filter(|&node| file.kind(node) == Kind::Call);
    let callees = FxHashSet::from_iter(calls.map(|call| file.children(call)[0]));
    for node in file.descendants(value) {
        let name = match file.kind(node) {
            Kind::Var(symbol) if file.symbol_name(symbol) == home.semantics.names.receiver => {
                Some(file.symbol_name(symbol))
            }
            Kind::Assign | Kind::Update(_) | Kind::Return | Kind::Yield => {
                return Err("it does more than give a value; write a plain condition".to_owned());
            }
            _ => file.free_name(node),
        };
        let is_defined = |name: &str| {
            known.contains(&name)
                || !(home.semantics.names.is_like_variable)(name)
                || program.has_name(position, name)
                || builtin_named(home.semantics, name).is_some()
                || home.semantics.classes.as_ref().is_some_and(|classes| classes.root == name)
                || (callees.contains(&node)
                    && (program.free_function(position, name).is_some()
                        || home.semantics.library.is_everyday(name)))
        };
        if let Some(name) = name.filter(|name| !is_defined(name)) {
            let names = Vec::from_iter(known.iter().map(|name| format!("`{name}`"))).join(", ");
            let cure = if known.is_empty() {
                "check its spelling".to_owned()
            } else {
                format!("it may use {names} and what the file defines or imports")
            };
            return Err(format!("`{name}` means nothing here; {cure}"));
        }
    }
    Ok(Condition::Written(Box::new(expression)))
}
