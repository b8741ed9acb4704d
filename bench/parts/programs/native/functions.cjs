// Lists the functions that TypeScript's parser finds. See ../parsers.py for the format.
const fs = require("node:fs");
const ts = require(process.argv[2]);

for (const path of fs.readFileSync(0, "utf8").split("\n")) {
  const text = fs.readFileSync(path, "utf8");
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  const lineAt = (offset) => file.getLineAndCharacterOfPosition(offset).line + 1;
  const visit = (node) => {
    if (ts.isFunctionLike(node) && node.body) {
      const lines = [lineAt(node.getStart(file)), lineAt(node.end - 1)];
      console.log([path, ...lines, ts.SyntaxKind[node.kind]].join("\t"));
    }
    ts.forEachChild(node, visit);
  };
  if (file.parseDiagnostics.length > 0) {
    console.log(path);
  } else {
    visit(file);
  }
}
