#!/usr/bin/env node
// Runs the binary for this platform, and ends as it does. It is in an optional dependency, or in this package.
// @ts-check
"use strict";

const { spawn } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

/** @type {{ optionalDependencies?: Record<string, string> }} */
const { optionalDependencies = {} } = require("./package.json");

const BINARIES = path.join(__dirname, "binaries");
const PLATFORM = `${process.platform}-${process.arch}`;
const IS_WINDOWS = process.platform === "win32";
const CURE = `To get one, run this in a checkout of clonecfg on this platform, and install the tarball that it names:
    node npm/pack.js
Or install clonecfg from the checkout without npm:
    cargo install --locked --path .`;

/**
 * The signals that ask a program to stop. On Windows the console tells the binary itself.
 * @type {NodeJS.Signals[]}
 */
const FORWARDED = IS_WINDOWS ? [] : ["SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM"];

/**
 * Exits with 2, as clonecfg does when it cannot do its job: 1 would mean that the gate failed.
 * @param {string} message
 * @param {string} [cure]
 * @returns {never}
 */
function fail(message, cure = CURE) {
  fs.writeSync(process.stderr.fd, `error: ${message}\n${cure}\n`);
  process.exit(2);
}

/**
 * @param {string} name
 * @returns {string}
 */
function folderOfDependency(name) {
  try {
    return path.dirname(require.resolve(`${name}/package.json`));
  } catch {
    fail(
      `the package ${name}, which holds clonecfg's binary, is not installed.`,
      "Install again on this platform, and do not leave out optional dependencies.",
    );
  }
}

/** @returns {string} */
function findBinary() {
  const dependency = `@clonecfg/${PLATFORM}`;
  const folder = dependency in optionalDependencies ? folderOfDependency(dependency) : path.join(BINARIES, PLATFORM);
  const binary = path.join(folder, IS_WINDOWS ? "clonecfg.exe" : "clonecfg");
  if (!fs.existsSync(binary)) {
    const held = fs.existsSync(BINARIES) ? fs.readdirSync(BINARIES) : [];
    const platforms = [...held, ...Object.keys(optionalDependencies).map((name) => path.basename(name))];
    const others = platforms.filter((name) => name !== PLATFORM);
    const only = others.length > 0 ? `, only for ${others.join(", ")}` : "";
    fail(`this clonecfg package has no binary for ${PLATFORM}${only}.`);
  }
  return binary;
}

/**
 * @param {string} binary
 * @param {NodeJS.ErrnoException} error
 * @returns {never}
 */
function failToStart(binary, error) {
  // The file is there, so what is missing is the loader that it names.
  const reason = error.code === "ENOENT" ? "it needs another C library, such as glibc on Alpine" : error.message;
  fail(`cannot start ${binary}: ${reason}.\nThis package needs a binary that runs here.`);
}

/**
 * @param {string} binary
 * @returns {void}
 */
function run(binary) {
  // Listen first, so that no signal can end this process and leave the binary running.
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  const child = spawn(binary, process.argv.slice(2), { stdio: "inherit" });
  child.on("error", (error) => failToStart(binary, error));
  child.on("exit", (code, signal) => {
    // A shell reports death by a signal as 128 plus its number.
    process.exitCode = signal ? 128 + os.constants.signals[signal] : (code ?? 2);
    // Die of the same signal, or a shell's loop would go on after Ctrl-C.
    if (signal && FORWARDED.includes(signal)) {
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    }
  });
}

const binary = findBinary();
try {
  run(binary);
} catch (error) {
  // Node throws some failures to start, and reports the others as an event.
  failToStart(binary, /** @type {NodeJS.ErrnoException} */ (error));
}
