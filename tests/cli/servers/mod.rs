//! The language server and the MCP server.

mod agent;
mod agent_gate;
mod clients;
mod editor;
mod protocol;
mod random_edits;

use crate::project::pytest;

const INVOICE: &str = include_str!("../../../docs/examples/shop/billing/invoices.py");
const QUOTE: &str = include_str!("../../../docs/examples/shop/billing/quotes.py");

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
