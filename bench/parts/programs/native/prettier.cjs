// Reformats files with prettier. See `in_one_run` in ../formatters.py for the format.
const fs = require("node:fs");
const prettier = require(process.argv[2]);
// The folders of its plugins.
const plugins = process.argv.slice(3).map((folder) => `${folder}/src/index.mjs`);

async function format(filepath) {
  const text = fs.readFileSync(filepath, "utf8");
  // The quotes that the file uses less.
  const singleQuote = text.split('"').length > text.split("'").length;
  const formatted = await prettier.format(text, {
    filepath,
    plugins,
    printWidth: 60,
    singleQuote,
    jsxSingleQuote: true,
    semi: false,
    arrowParens: "avoid",
    embeddedLanguageFormatting: "off",
  });
  // The plugin for PHP breaks a few templates. What it cannot read again counts as rejected.
  if (plugins.length > 0) {
    await prettier.__debug.parse(formatted, { filepath, plugins });
  }
  return formatted;
}

async function main() {
  for (const path of fs.readFileSync(0, "utf8").split("\n")) {
    console.log(JSON.stringify(await format(path).catch(() => null)));
  }
}

main();
