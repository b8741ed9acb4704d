// Runs the programs of trace_javascript.py: jobs on standard input, their traces on standard output.
// @ts-check
"use strict";

const fs = require("node:fs");

/** @typedef {[site: number, label: string | null]} Step The label is that of the edge that must follow. */
/** @typedef {{seed: number, source: string, runs: number}} Job */

/** What a program throws. Any other error is a fault of the generator, or of this file. */
const THROWN = new Error("thrown by a probe");
const SUBJECT = Symbol("the subject of every switch");

/** All that a program calls. Each probe decides what happens, and notes it as a step. */
class Probes {
  /** @type {Step[]} */
  steps = [];
  #state;

  /** @param {number} seed */
  constructor(seed) {
    this.#state = Math.imul(seed, 0x9e3779b1);
  }

  /**
   * Draws from a linear congruential generator, since `Math.random` takes no seed.
   * @param {number} probability
   * @returns {boolean}
   */
  #chance(probability) {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return this.#state / 2 ** 32 < probability;
  }

  /** @type {(site: number, probability: number, yes: string | null, no: string | null) => boolean} */
  #decide = (site, probability, yes, no) => {
    const happens = this.#chance(probability);
    this.steps.push([site, happens ? yes : no]);
    return happens;
  };

  /**
   * Makes the probe for a later operand of a site. Its outcome replaces that of the earlier one.
   * @template Result
   * @param {(site: number) => Result} probe
   * @returns {(site: number) => Result}
   */
  #again(probe) {
    return (site) => {
      if (this.steps.at(-1)?.[0] === site) this.steps.pop();
      return probe(site);
    };
  }

  /**
   * Returns null or an object, so that `&&`, `||`, `??` and `?.` go both ways.
   * @type {(site: number) => Probes | null}
   */
  step = (site) => {
    if (this.#decide(site, 0.06, "exception", null)) throw THROWN;
    return this.#chance(0.5) ? this : null;
  };
  more = this.#again(this.step);

  /** @type {(site: number) => Probes | null} */
  check = (site) => {
    this.step(site);
    this.steps.pop();
    return this.#decide(site, 0.5, "true", "false") ? this : null;
  };
  recheck = this.#again(this.check);

  /** @type {(site: number) => number} */
  limit = (site) => (this.check(site) ? Infinity : 0);

  /** @type {(site: number) => Error} */
  error = (site) => {
    this.steps.push([site, null]);
    return THROWN;
  };

  /** @type {(site: number) => symbol} */
  subject = (site) => {
    this.step(site);
    return SUBJECT;
  };

  /** @type {(site: number) => symbol | null} */
  label = (site) => (this.#decide(site, 0.3, "match", "no_match") ? SUBJECT : null);
  relabel = this.#again(this.label);

  /** Reading `probes.field7` is `step(7)`. */
  probes = new Proxy({}, { get: (_, name) => this.step(Number(String(name).replace("field", ""))) });

  /** @type {(site: number, each: number) => Iterable<null>} */
  items = (site, each) => {
    this.step(site);
    const next = () => ({ done: this.#decide(each, 0.4, "done", "item"), value: null });
    return { [Symbol.iterator]: () => ({ next }) };
  };

  /**
   * Before each round, `for...in` asks whether the key is still there. The last one never is.
   * @type {(site: number, each: number) => object}
   */
  keys = (site, each) => {
    this.step(site);
    const names = ["last"];
    while (this.#chance(0.6)) names.unshift(`key${names.length}`);
    /** @type {ProxyHandler<object>} */
    const handler = {
      ownKeys: () => names,
      getOwnPropertyDescriptor: (_, name) => {
        this.steps.push([each, name === "last" ? "done" : "item"]);
        return name === "last" ? undefined : { configurable: true, enumerable: true };
      },
    };
    return new Proxy({}, handler);
  };
}

/**
 * @param {Job} job
 * @returns {Step[][]}
 */
function traces({ seed, source, runs }) {
  const probes = new Probes(seed);
  const program = new Function(...Object.keys(probes), `"use strict"; return ${source}`)(...Object.values(probes));
  return Array.from({ length: runs }, () => {
    probes.steps = [];
    try {
      program();
    } catch (error) {
      if (error !== THROWN) throw error;
    }
    return probes.steps;
  });
}

/** @type {Job[]} */
const jobs = JSON.parse(fs.readFileSync(0, "utf8"));
console.log(JSON.stringify(jobs.map(traces)));
