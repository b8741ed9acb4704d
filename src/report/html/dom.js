// Building elements. Text only ever goes in as a text node.

const byId = (id) => document.getElementById(id);
const report = JSON.parse(byId("report").textContent);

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
    if (part instanceof Node || typeof part !== "object") node.append(part);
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
const place = (path, line) => element("span.mono", `${path}:${line}`);
const likeness = (group) =>
  group.kind === "near" ? `near, ${Math.floor(group.similarity * 100)}% alike` : group.kind;

function findingCard(finding, withLink) {
  const isListed = withLink && report.groups.some((group) => group.id === finding.group);
  const where = place(finding.path, finding.line);
  return element(
    "div.card",
    badge(finding.rule, "finding"),
    isListed ? element("a", { href: `#${finding.group}` }, where) : where,
    element("p", finding.message),
  );
}
