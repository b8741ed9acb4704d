// Lists the functions that php-parser finds. See ../parsers.py for the format.
const fs = require("node:fs");
const { Engine } = require(process.argv[2]);

const FUNCTIONS = new Set(["function", "method", "closure", "arrowfunc", "propertyhook"]);

/**
 * @param {string} path
 * @param {any} node A node of the tree, a list of them, or any other value in one.
 */
function listFunctions(path, node) {
  if (node === null || typeof node !== "object") {
    return;
  }
  if (FUNCTIONS.has(node.kind) && node.body) {
    console.log([path, node.loc.start.line, node.body.loc.end.line, node.kind].join("\t"));
  }
  Object.values(node).forEach((part) => listFunctions(path, part));
}

for (const path of fs.readFileSync(0, "utf8").split("\n")) {
  const engine = new Engine({ ast: { withPositions: true }, lexer: { short_tags: true } });
  let tree;
  try {
    tree = engine.parseCode(fs.readFileSync(path, "utf8"), path);
  } catch {
    console.log(path);
    continue;
  }
  listFunctions(path, tree);
}
