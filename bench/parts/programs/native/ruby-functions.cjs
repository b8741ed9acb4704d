// Lists the methods, blocks and lambdas that Prism finds. See ../parsers.py for the format.
const fs = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");

/**
 * The line of each byte.
 * @param {Buffer} bytes
 * @returns {Uint32Array}
 */
function linesOf(bytes) {
  let line = 1;
  return Uint32Array.from(bytes, (byte) => (byte === 10 ? line++ : line));
}

async function main() {
  const prism = await import(pathToFileURL(join(process.argv[2], "src/index.js")).href);
  const parse = await prism.loadPrism();
  const kinds = [prism.DefNode, prism.BlockNode, prism.LambdaNode];
  for (const path of fs.readFileSync(0, "utf8").split("\n")) {
    const text = fs.readFileSync(path, "utf8");
    const result = parse(text);
    if (result.errors.length > 0) {
      console.log(path);
      continue;
    }
    const lines = linesOf(Buffer.from(text));
    const waiting = [result.value];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if (kinds.some((kind) => node instanceof kind)) {
        const { startOffset, length } = node.location;
        const ends = [lines[startOffset], lines[startOffset + length - 1]];
        console.log([path, ...ends, node.constructor.name].join("\t"));
      }
      // `compactChildNodes` leaves out the arms of a `case`.
      waiting.push(...node.childNodes().filter(Boolean));
    }
  }
}

main();
