//! The language server and the MCP server.

mod agent;
mod agent_gate;
mod clients;
mod editor;
mod protocol;
mod random_edits;

use std::process::Command;

use crate::project::Run;

const INVOICE: &str = include_str!("../../../docs/examples/shop/billing/invoices.py");
const QUOTE: &str = include_str!("../../../docs/examples/shop/billing/quotes.py");

fn pytest(file: &str) {
    let mut pytest = Command::new("pytest");
    pytest.args(["-q", "-p", "no:cacheprovider", file]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let run =
        Run::of(pytest.env("CLONECFG", env!("CARGO_BIN_EXE_clonecfg")).env("PYTHONDONTWRITEBYTECODE", "1"));
    assert_eq!(run.code, 0, "{}{}", run.stdout, run.stderr);
}

#[test]
#[ignore = "needs pytest with pytest-lsp"]
fn a_real_editor_client_sees_a_paste_and_merges_it() {
    pytest("tests/oracles/test_editor.py");
}

#[test]
#[ignore = "needs pytest with pytest-asyncio and mcp"]
fn the_official_mcp_client_sees_a_paste_and_merges_it() {
    pytest("tests/oracles/test_agent.py");
}
