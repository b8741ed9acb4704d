//! What the library answers about one function. Each source defines `f`, from line 1.

use clonecfg::Language;
use clonecfg::graph::{BlockId, Function, Module};

fn parse(language: &str, source: &str) -> Module {
    let module = Module::parse(source, Language::named(language).unwrap()).unwrap();
    assert_eq!(module.warnings(), []);
    module
}

/// The block that holds a statement.
fn block_of(function: &Function, statement: &str) -> BlockId {
    let holds = |&block: &BlockId| function.statements(block).iter().any(|(_, text)| text == statement);
    function.blocks().find(holds).unwrap_or_else(|| panic!("no block holds `{statement}`"))
}

#[test]
fn a_join_is_where_branches_meet_or_a_loop_starts_again() {
    let python = "\
def f(c, xs):
    before()
    if c:
        left()
    else:
        right()
    both()
    for x in xs:
        body()
    after()
";
    let rust = "\
fn f(c: bool, xs: &[u8]) {
    before();
    if c { left(); } else { right(); }
    both();
    for x in xs { body(); }
    after();
}
";
    for module in [parse("python", python), parse("rust", rust)] {
        let function = module.function("f").unwrap();
        let joins: Vec<BlockId> = function.blocks().filter(|&block| function.is_join(block)).collect();
        assert_eq!(joins, [block_of(&function, "both()"), function.loops()[0].header]);
    }
}

#[test]
fn an_early_return_joins_at_the_exit() {
    let python = "def f(c):\n    if c:\n        return 1\n    return 2\n";
    let rust = "fn f(c: bool) -> u8 { if c { return 1; } return 2; }";
    for module in [parse("python", python), parse("rust", rust)] {
        let function = module.function("f").unwrap();
        assert!(function.is_join(function.exit()));
        assert!(!function.is_join(block_of(&function, "return 2")));
    }
}

/// The lines of the statements in the blocks that cannot be reached.
fn unreachable_lines(language: &str, source: &str) -> Vec<u32> {
    let module = parse(language, source);
    let function = module.function("f").unwrap();
    let statements = function.unreachable_blocks().into_iter().flat_map(|block| function.statements(block));
    let mut lines: Vec<u32> = statements.map(|(line, _)| line).collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}

#[test]
fn code_after_a_jump_is_unreachable() {
    let python = "\
def f(c, xs):
    for x in xs:
        continue
        skipped()
    if c:
        raise Failure()
        skipped()
    return 1
    if c:
        skipped()
";
    assert_eq!(unreachable_lines("python", python), [4, 7, 10]);
    let rust = "\
fn f(c: bool, xs: &[u8]) {
    for x in xs {
        break;
        skipped();
    }
    if c {
        panic!();
        skipped();
    }
    return;
    if c { skipped(); }
}
";
    assert_eq!(unreachable_lines("rust", rust), [4, 8, 11]);
}

#[test]
fn only_a_break_leads_past_an_endless_loop() {
    let python = "def f(c):\n    while True:\n        if c: step()\n    after()\n";
    let rust = "fn f(c: bool) {\n    loop {\n        if c { step(); } }\n    after();\n}\n";
    for (language, source) in [("python", python), ("rust", rust)] {
        assert_eq!(unreachable_lines(language, source), [4], "{language}");
        let module = parse(language, &source.replace("step()", "break"));
        assert_eq!(module.function("f").unwrap().unreachable_blocks(), [], "{language}");
    }
}

/// The version of `x` at the start of the block that holds a statement.
fn version_at(function: &Function, statement: &str) -> u32 {
    let x = function.symbols().into_iter().find(|symbol| symbol.name == "x").unwrap();
    function.flow().unwrap().version_at(function, block_of(function, statement), x.id)
}

/// The version that a line stores in `x`.
fn stored_on(function: &Function, line: u32) -> u32 {
    let mut stores = function.flow().unwrap().definitions.into_iter().map(|definition| definition.at);
    stores.find(|store| store.name == "x" && store.line == line).unwrap().version
}

/// The version that the only phi of `x` defines.
fn merged(function: &Function) -> u32 {
    let phis: Vec<_> = function.flow().unwrap().phis.into_iter().filter(|phi| phi.name == "x").collect();
    assert_eq!(phis.len(), 1);
    phis[0].version
}

#[test]
fn a_block_starts_with_the_last_store_before_it_or_with_a_phi() {
    let python = "\
def f(c, d):
    x = first()
    x = second(x)
    if c:
        left(x)
        x = 3
        if d:
            inner(x)
    else:
        right(x)
    both(x)
    if d:
        later(x)
";
    let rust = "\
fn f(c: bool, d: bool) {
    let mut x = first();
    x = second(x);
    if c {
        left(x);
        x = 3;
        if d { inner(x); }
    } else {
        right(x);
    }
    both(x);
    if d { later(x); }
}
";
    for module in [parse("python", python), parse("rust", rust)] {
        let function = module.function("f").unwrap();
        let (second, third, merged) = (stored_on(&function, 3), stored_on(&function, 6), merged(&function));
        assert_eq!(std::collections::BTreeSet::from([0, second, third, merged]).len(), 4);
        assert_eq!(
            ["x = first()", "left(x)", "inner(x)", "right(x)", "both(x)", "later(x)"]
                .map(|statement| version_at(&function, statement)),
            [0, second, third, second, merged, merged]
        );
    }
}

#[test]
fn the_version_in_and_after_a_loop_is_that_of_its_header() {
    let python = "def f():\n    x = 0\n    while more():\n        body(x)\n        x += 1\n    after(x)\n";
    let rust = "fn f() { let mut x = 0; while more() { body(x); x += 1; } after(x); }";
    for module in [parse("python", python), parse("rust", rust)] {
        let function = module.function("f").unwrap();
        assert_eq!(version_at(&function, "body(x)"), merged(&function));
        assert_eq!(version_at(&function, "after(x)"), merged(&function));
    }
}

#[test]
fn a_handler_sees_the_version_from_before_the_store_that_raised() {
    let source = "\
def f():
    x = 0
    try:
        x = risky()
    except Failure:
        failed(x)
";
    let module = parse("python", source);
    let function = module.function("f").unwrap();
    assert_eq!(version_at(&function, "failed(x)"), stored_on(&function, 2));
}

/// The names that are visible at the end of a line, each with the line that binds it.
fn visible_at(module: &Module, line: u32) -> String {
    let symbols = module.function("f").unwrap().visible_at(line);
    let mut names: Vec<String> =
        symbols.iter().map(|symbol| format!("{}:{}", symbol.name, symbol.line)).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn a_python_local_is_visible_in_its_whole_function_unless_a_comprehension_shadows_it() {
    let source = "\
def f(x, rows):
    if x:
        late = 1
    cells = [
        x + cell
        for x, cell in rows
    ]
    return late, cells

outside = 1
";
    let module = parse("python", source);
    assert_eq!(visible_at(&module, 2), "cells:4 late:3 rows:1 x:1");
    assert_eq!(visible_at(&module, 5), "cell:6 cells:4 late:3 rows:1 x:6");
    assert_eq!(visible_at(&module, 8), "cells:4 late:3 rows:1 x:1");
    assert_eq!(visible_at(&module, 10), "");
}

#[test]
fn a_rust_variable_is_visible_from_its_let_to_the_end_of_its_block_unless_shadowed() {
    let source = "\
fn f(x: u8) -> u8 {
    let a = x;
    {
        let x = a;
        let b = x;
    }
    let a = a + x;
    a
}

const OUTSIDE: u8 = 1;
";
    let module = parse("rust", source);
    assert_eq!(visible_at(&module, 1), "x:1");
    assert_eq!(visible_at(&module, 3), "a:2 x:1");
    assert_eq!(visible_at(&module, 4), "a:2 x:4");
    assert_eq!(visible_at(&module, 5), "a:2 b:5 x:4");
    assert_eq!(visible_at(&module, 7), "a:7 x:1");
    assert_eq!(visible_at(&module, 11), "");
}

#[test]
fn a_scope_that_ends_with_a_line_is_closed_at_the_end_of_it() {
    let module = parse("python", "def f(x, r):\n    k = lambda z: z\n    y = [x for x in r]");
    assert_eq!([2, 3, 4].map(|line| visible_at(&module, line)), ["k:2 r:1 x:1 y:3", "k:2 r:1 x:1 y:3", ""]);
    let module = parse("rust", "fn f(x: u8) {\n    {\n        let x = 1;\n    }\n}\n");
    assert_eq!(visible_at(&module, 4), "x:1");
}

#[test]
fn a_deleted_variable_has_the_version_that_its_use_reads() {
    let module = parse("python", "def f(c):\n    x = 1\n    del x\n    if c:\n        use(x)\n");
    let function = module.function("f").unwrap();
    let used = function.flow().unwrap().uses.pop().unwrap();
    assert_eq!((used.line, version_at(&function, "use(x)")), (5, used.version));
    assert_ne!(used.version, stored_on(&function, 2));
}
