// Lists the functions that TypeScript's parser finds. See ../parsers.py for the format.
const fs = require("node:fs");
const ts = require(process.argv[2]);

const SCRIPT = /<!--.*?-->|(<script(?:\s(?:"[^"]*"|'[^']*'|[^>"'])*)?>)(.*?)<\/script\s*>/gs;

/**
 * Parses a file, or each script of a component at its own lines.
 * @param {string} path
 * @returns {import("typescript").SourceFile[]}
 */
function parse(path) {
  const text = fs.readFileSync(path, "utf8");
  if (!/\.(vue|svelte)$/.test(path)) {
    return [ts.createSourceFile(path, text, ts.ScriptTarget.Latest)];
  }
  const scripts = [...text.matchAll(SCRIPT)].filter(([, tag]) => tag);
  return scripts.map(({ 1: tag, 2: code, index }) => {
    const extension = /\blang=["']?(tsx?)\b/.exec(tag)?.[1] ?? "js";
    const above = text.slice(0, index + tag.length).replace(/[^\n]/g, "");
    return ts.createSourceFile(`${path}.${extension}`, above + code, ts.ScriptTarget.Latest);
  });
}

/**
 * @param {string} path
 * @param {import("typescript").SourceFile} file
 */
function listFunctions(path, file) {
  const lineAt = (offset) => file.getLineAndCharacterOfPosition(offset).line + 1;
  const visit = (node) => {
    if (ts.isFunctionLike(node) && node.body) {
      const lines = [lineAt(node.getStart(file)), lineAt(node.end - 1)];
      console.log([path, ...lines, ts.SyntaxKind[node.kind]].join("\t"));
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
}

for (const path of fs.readFileSync(0, "utf8").split("\n")) {
  const files = parse(path);
  if (files.some((file) => file.parseDiagnostics.length > 0)) {
    console.log(path);
  } else {
    files.forEach((file) => listFunctions(path, file));
  }
}
