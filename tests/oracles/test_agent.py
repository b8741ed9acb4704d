"""Drives `clonecfg mcp` with the official client, which checks each message against the schema.

CLONECFG names the program.
"""

import os
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest
from mcp import Client, MCPError, StdioServerParameters

SAMPLE = Path(__file__).parents[2] / "docs/examples/shop/billing"
TOOLS = ["find_similar", "check_changes", "list_groups", "explain_group", "propose_merge"]
TOOLS += ["check_merge"]


@pytest.mark.asyncio
@pytest.mark.parametrize("mode", ["auto", "legacy"])
async def test_a_paste_is_foreseen_seen_merged_and_gone(mode, tmp_path):
    shutil.copy(SAMPLE / "invoices.py", tmp_path)
    server = StdioServerParameters(command=os.environ["CLONECFG"], args=["mcp", str(tmp_path)])
    async with Client(server, mode=mode, read_timeout_seconds=60) as client:
        tools = {tool.name: tool for tool in (await client.list_tools()).tools}
        assert list(tools) == TOOLS
        assert all(tool.annotations.read_only_hint for tool in tools.values())

        async def call(name, **arguments):
            jsonschema.validate(arguments, tools[name].input_schema)
            result = await client.call_tool(name, arguments)
            assert not result.is_error, result
            return result.structured_content

        code = (SAMPLE / "quotes.py").read_text()
        similar = await call("find_similar", code=code, language="python")
        assert [match["name"] for match in similar["matches"]] == ["invoice_total"]
        assert (await call("check_changes"))["passed"]

        (tmp_path / "quotes.py").write_text(code)
        check = await call("check_changes")
        [group] = check["changes"]
        assert not check["passed"]
        assert group["members"][0]["name"] == "quote_total"
        assert (await call("list_groups"))["groups"][0]["id"] == group["id"]
        assert "def " in (await call("explain_group", id=group["id"]))["helper"]

        patch = (await call("propose_merge", id=group["id"]))["patch"]
        subprocess.run(["git", "apply"], cwd=tmp_path, input=patch, text=True, check=True)
        assert (await call("check_changes"))["passed"]

        assert (await client.call_tool("find_similar", {"code": code})).is_error
        with pytest.raises(MCPError, match="no tool"):
            await client.call_tool("merge_all", {})
        assert (await call("list_groups"))["total"] == 0
