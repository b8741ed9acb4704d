"""Drives `clonecfg lsp` with pytest-lsp, which checks each message against the specification.

CLONECFG names the program.
"""

import asyncio
import os
import shutil
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.workspace import TextDocument

SAMPLE = Path(__file__).parents[2] / "docs/examples/shop/billing"
CLIENTS = ["visual-studio-code", "neovim@v0.11.0", "neovim@v0.7.0", "emacs"]


@pytest_lsp.fixture(
    params=CLIENTS,
    config=pytest_lsp.ClientServerConfig(server_command=[os.environ["CLONECFG"], "lsp"]),
)
async def client(request, lsp_client: pytest_lsp.LanguageClient, tmp_path):
    shutil.copy(SAMPLE / "invoices.py", tmp_path)
    (tmp_path / "quotes.py").write_text('"""Quotes."""\n')
    await lsp_client.initialize_session(
        types.InitializeParams(
            capabilities=pytest_lsp.client_capabilities(request.param),
            workspace_folders=[types.WorkspaceFolder(uri=tmp_path.as_uri(), name="shop")],
        )
    )
    yield
    await lsp_client.shutdown_session()


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


def send(client, document, change):
    document.apply_change(change)
    document.version += 1
    identifier = types.VersionedTextDocumentIdentifier(uri=document.uri, version=document.version)
    client.text_document_did_change(types.DidChangeTextDocumentParams(identifier, [change]))


@pytest.mark.asyncio
@pytest.mark.filterwarnings("error::pytest_lsp.LspSpecificationWarning")
async def test_a_paste_is_seen_merged_and_gone(client, tmp_path):
    documents = {}
    for path in tmp_path.glob("*.py"):
        uri = path.as_uri()
        documents[uri] = TextDocument(uri, path.read_text(), version=1)
        item = types.TextDocumentItem(uri, "python", 1, path.read_text())
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    quotes, invoices = (tmp_path / "quotes.py").as_uri(), (tmp_path / "invoices.py").as_uri()
    await until(lambda: quotes in client.diagnostics)
    assert not client.diagnostics[quotes]

    function = (SAMPLE / "quotes.py").read_text().split("\n", 1)[1]
    end = types.Range(types.Position(1, 0), types.Position(1, 0))
    send(client, documents[quotes], types.TextDocumentContentChangePartial(end, function))
    await until(lambda: client.diagnostics[quotes])
    [warning] = client.diagnostics[quotes]
    assert warning.severity == types.DiagnosticSeverity.Warning
    assert [link.location.uri for link in warning.related_information] == [invoices]

    request = types.CodeActionParams(
        types.TextDocumentIdentifier(quotes), warning.range, types.CodeActionContext([warning])
    )
    actions = await client.text_document_code_action_async(request)
    [merge] = [action.edit for action in actions if action.title.startswith("Merge")]
    changes = merge.changes or {c.text_document.uri: c.edits for c in merge.document_changes}
    for uri, edits in changes.items():
        for edit in reversed(edits):
            change = types.TextDocumentContentChangePartial(edit.range, edit.new_text)
            send(client, documents[uri], change)
    await until(lambda: not client.diagnostics[quotes] and not client.diagnostics[invoices])
    sources = [document.source for document in documents.values()]
    assert sum(source.count("is_member") for source in sources) == 1
    assert all(compile(source, "merged", "exec") for source in sources)
