#!/usr/bin/env node
// Builds the npm tarballs from the files of `package/`, the binaries, and the version in Cargo.toml.
//
// The main package has no `os` or `cpu`. With them, `npm install` would fail for the whole project
// on any other platform. Without them only clonecfg fails, and it can say what to do.
// @ts-check
"use strict";

const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { parseArgs } = require("node:util");

const ROOT = path.dirname(__dirname);
const HOST = `${process.platform}-${process.arch}`;
// The values of `process.platform` and `process.arch`, by which the package finds its binary.
const SYSTEMS = ["aix", "android", "darwin", "freebsd", "linux", "netbsd", "openbsd", "sunos", "win32"];
const PROCESSORS = ["arm", "arm64", "ia32", "loong64", "mips", "mipsel", "ppc64", "riscv64", "s390x", "x64"];
const USAGE = `Builds the npm package of clonecfg, and prints the path of each tarball.

Usage: node npm/pack.js [--binary [PLATFORM=]PATH]... [--split] [--out FOLDER]

  --binary  A binary to pack, one for each platform [default: build one with cargo]
            PLATFORM is as in linux-x64, darwin-arm64 or win32-x64 [default: ${HOST}]
  --split   For a registry: put each binary in a package of its own, as an optional dependency
  --out     Where to put the tarballs [default: dist]`;

/**
 * Returns the standard output of a program that must succeed.
 * @param {string} program
 * @param {string[]} words
 * @param {import("node:child_process").SpawnSyncOptions} [options]
 * @returns {string}
 */
function run(program, words, options) {
  const done = spawnSync(program, words, { stdio: ["ignore", "pipe", "inherit"], maxBuffer: Infinity, ...options });
  if (done.error) throw new Error(`cannot run ${program}: ${done.error.message}`);
  if (done.status !== 0)
    throw new Error(`\`${[program, ...words].join(" ")}\` ended with ${done.signal ?? done.status}`);
  return done.stdout.toString();
}

/**
 * A string from the `[package]` table of Cargo.toml. Packing a given binary must not need cargo.
 * @param {string} key
 * @returns {string}
 */
function crateField(key) {
  const tables = fs.readFileSync(path.join(ROOT, "Cargo.toml"), "utf8").split(/^(?=\[)/m);
  const found = tables.find((table) => table.startsWith("[package]"))?.match(new RegExp(`^${key} *= *(".*")`, "m"));
  if (!found) throw new Error(`Cargo.toml has no line \`${key} = "..."\` under [package]`);
  return JSON.parse(found[1]);
}

/**
 * Makes a release build, and returns its path.
 * @returns {string}
 */
function build() {
  const words = ["build", "--locked", "--release", "--bin=clonecfg", "--message-format=json-render-diagnostics"];
  // Ask cargo for the path, because its settings may move the build folder.
  const messages = run("cargo", words, { cwd: ROOT }).trim().split("\n");
  const binary = messages.map((line) => JSON.parse(line).executable).find(Boolean);
  if (!binary) throw new Error("cargo built no program; build one and name it with --binary");
  return binary;
}

/**
 * The path for each platform.
 * @param {string[]} values Those of `--binary`.
 * @returns {Map<string, string>}
 */
function parseBinaries(values) {
  /** @type {Map<string, string>} */
  const binaries = new Map();
  for (const value of values) {
    const [, platform, file] = value.match(/^([\w-]+)=(.*)$/s) ?? [value, HOST, value];
    const isKnown = SYSTEMS.some((system) => PROCESSORS.some((processor) => platform === `${system}-${processor}`));
    if (!isKnown && platform !== HOST) {
      throw new Error(
        `--binary: unknown platform ${platform}; \`node -p "process.platform + '-' + process.arch"\` prints a machine's`,
      );
    }
    if (binaries.has(platform)) throw new Error(`--binary: two binaries for ${platform}; write each as PLATFORM=PATH`);
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) throw new Error(`--binary: ${file} is not a file`);
    binaries.set(platform, file);
  }
  return binaries;
}

/**
 * @param {string} platform
 * @param {string} file
 * @param {string} folder
 * @returns {void}
 */
function copyBinary(platform, file, folder) {
  const copy = path.join(folder, platform.startsWith("win32") ? "clonecfg.exe" : "clonecfg");
  fs.mkdirSync(folder, { recursive: true });
  fs.copyFileSync(file, copy);
  fs.chmodSync(copy, 0o755);
  if (platform === HOST) {
    const said = run(copy, ["--version"]).trim();
    const version = crateField("version");
    if (said !== `clonecfg ${version}`) {
      throw new Error(`${file} says "${said}", but Cargo.toml has version ${version}; build it again`);
    }
  } else if (process.platform === "win32" && !platform.startsWith("win32")) {
    throw new Error(`Windows cannot mark the binary for ${platform} as executable; pack on Linux or macOS`);
  }
}

/**
 * @typedef {object} Package
 * @property {{ name: string } & Record<string, unknown>} manifest Without the version.
 * @property {(folder: string) => void} fill Puts the other files in a folder.
 */

// Yarn's Plug'n'Play keeps a package zipped unless it asks otherwise, and no program runs from a zip file.
const UNZIPPED = { preferUnplugged: true };

/**
 * @param {string} platform
 * @param {string} file
 * @returns {Package}
 */
function platformPackage(platform, file) {
  const [os, cpu] = platform.split("-");
  const description = `The clonecfg binary for ${platform}`;
  return {
    manifest: { name: `@clonecfg/${platform}`, description, os: [os], cpu: [cpu], ...UNZIPPED },
    fill: (folder) => copyBinary(platform, file, folder),
  };
}

/**
 * The package with the launcher.
 * @param {Record<string, unknown>} fields
 * @param {Map<string, string>} binaries Those that it holds itself.
 * @returns {Package}
 */
function mainPackage(fields, binaries) {
  const source = path.join(__dirname, "package");
  const manifest = JSON.parse(fs.readFileSync(path.join(source, "package.json"), "utf8"));
  return {
    manifest: { ...manifest, description: crateField("description"), ...fields },
    fill(folder) {
      fs.copyFileSync(path.join(source, "clonecfg.js"), path.join(folder, "clonecfg.js"));
      for (const [platform, file] of binaries) copyBinary(platform, file, path.join(folder, "binaries", platform));
    },
  };
}

/**
 * In the order in which to publish them.
 * @param {Map<string, string>} binaries
 * @returns {Package[]}
 */
function splitPackages(binaries) {
  const version = crateField("version");
  const parts = [...binaries].map(([platform, file]) => platformPackage(platform, file));
  const optionalDependencies = Object.fromEntries(parts.map(({ manifest }) => [manifest.name, version]));
  return [...parts, mainPackage({ optionalDependencies }, new Map())];
}

/**
 * Returns the path of the tarball.
 * @param {Package} contents
 * @param {string} out
 * @returns {string}
 */
function pack({ manifest, fill }, out) {
  // Not in the system's temporary folder, which may forbid running the binary.
  const folder = fs.mkdtempSync(path.resolve(out, "package-"));
  try {
    const { name, ...fields } = manifest;
    const completed = { name, version: crateField("version"), ...fields };
    fs.writeFileSync(path.join(folder, "package.json"), `${JSON.stringify(completed, null, 2)}\n`);
    fill(folder);
    // On Windows, npm is a batch file, which only a shell can run.
    const said = run("npm pack --json --offline --pack-destination=..", [], { cwd: folder, shell: true });
    const [{ filename }] = Object.values(JSON.parse(said));
    return path.join(out, filename);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** @returns {void} */
function main() {
  const { values } = parseArgs({
    options: {
      binary: { type: "string", multiple: true },
      split: { type: "boolean" },
      out: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return console.log(USAGE);
  const binaries = values.binary ? parseBinaries(values.binary) : new Map([[HOST, build()]]);
  const out = values.out ?? "dist";
  fs.mkdirSync(out, { recursive: true });
  const packages = values.split ? splitPackages(binaries) : [mainPackage({ private: true, ...UNZIPPED }, binaries)];
  for (const contents of packages) console.log(pack(contents, out));
}

try {
  main();
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 2;
}
