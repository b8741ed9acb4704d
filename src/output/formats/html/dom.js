// Building elements. Text only ever goes in as a text node.

const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("report").textContent);

/** Spells out the characters that are invisible, or that reorder the text around them. */
const printable = (text) =>
  String(text).replace(/[\0-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g, (letter) => `\\u{${letter.charCodeAt(0).toString(16)}}`);

/** `element("a.link", {href}, "text", child)`. Empty children are left out. */
function element(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const isDrawn = ["svg", "g", "rect", "path", "text", "marker", "title"].includes(tag);
  const node = isDrawn
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  if (classes.length) node.classList.add(...classes);
  for (const part of rest.flat(3)) {
    if (part === null || part === undefined || part === false) continue;
    if (part instanceof Node) node.append(part);
    else if (typeof part !== "object") node.append(printable(part));
    else {
      for (const [key, value] of Object.entries(part)) {
        if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
        else node.setAttribute(key, value);
      }
    }
  }
  return node;
}

const number = (count) => count.toLocaleString("en");
const counted = (count, one, many = one + "s") => `${number(count)} ${count === 1 ? one : many}`;
const badge = (text, style = text) => element(`span.badge.${style}`, text);
/** A path that wraps after its slashes. */
const breakable = (path) => path.split(/(?<=\/)/).flatMap((part) => [part, element("wbr")]);
const place = (path, line) => element("span.mono", breakable(`${path}:${line}`));
/** A message, with what it has between backticks as code. */
const sentence = (text) => element("p", text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", part) : part)));
const likeness = (group) =>
  group.kind === "near" ? `near, ${Math.floor(group.similarity * 100)}% alike` : group.kind;

function findingCard(finding, withLink) {
  const isListed = withLink && report.groups.some((group) => group.id === finding.group);
  const where = place(finding.path, finding.line);
  return element(
    "div.card",
    badge(finding.rule, "finding"),
    isListed ? element("a", { href: `#${finding.group}` }, where) : where,
    sentence(finding.message),
  );
}
