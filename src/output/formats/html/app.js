// The list of groups with its filters, and what the address and the keyboard choose.

const PAGE = 100, MEMBERS_LISTED = 3;
/** The groups that pass the filters; and the same as the list's items, each a group alone or those of a family. */
let matching = [], items = [], listed = PAGE;
const familyOf = new Map(report.families.flatMap((family) => family.groups.map((id) => [id, family])));
const removable = (groups) => groups.reduce((sum, group) => sum + group.removable_lines, 0);
const current = () => report.groups.find((group) => `#${group.id}` === location.hash);

const choices = {
  status: ["Any status", (group) => [group.status]],
  kind: ["Any kind", (group) => [group.kind, group.scope, group.matched_by]],
  language: ["Any language", (group) => group.members.map((member) => member.language)],
  code: ["All code", (group) => [group.in_tests ? "tests" : "production"]],
};
for (const [id, [any, valuesOf]] of Object.entries(choices)) {
  const values = [...new Set(report.groups.flatMap(valuesOf))].filter(Boolean).sort();
  byId(id).append(element("option", { value: "" }, any), ...values.map((value) => element("option", value)));
  byId(id).disabled = !values.length;
}
const searchText = new Map(
  report.groups.map((group) => [group, [group.id, ...group.members.flatMap((member) => [member.path, member.name])].join("\n").toLowerCase()]),
);

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/), path = byId("path").value;
  matching = report.groups.filter(
    (group) =>
      words.every((word) => searchText.get(group).includes(word)) &&
      group.members.some((member) => `/${member.path}`.includes(`/${path}`)) &&
      Object.entries(choices).every(([id, [, valuesOf]]) => !byId(id).value || valuesOf(group).includes(byId(id).value)),
  );
  items = [...Map.groupBy(matching, (group) => familyOf.get(group.id) ?? group).values()];
  matching = items.flat();
  listed = PAGE;
  list();
}

function list() {
  const chosen = current(), withFindings = new Set(report.findings.map((finding) => finding.group));
  listed = Math.max(listed, items.findIndex((groups) => groups.includes(chosen)) + 1);
  const item = (group) => {
    const first = group.members.find((member) => member.new) ?? group.members[0];
    const title = group.matched_by === "tokens" && first.name.startsWith("<") ? first.path.split("/").at(-1) : first.name;
    return element(
      "li",
      element(
        "a",
        { href: `#${group.id}`, title: first.path },
        group === chosen && { "aria-current": "true" },
        element("div.name", group.status && badge(group.status), withFindings.has(group.id) && badge("finding"), group.in_tests && badge("tests"), title),
        element("div.facts", `${group.members.length} ${group.scope}s · ${likeness(group)} · ${counted(group.removable_lines, "line")}`),
        element("div.facts", first.path.split("/").slice(-3).join("/")),
      ),
    );
  };
  // A family is one item, which opens to show its groups.
  const familyItem = (family, groups) =>
    element(
      "li.family",
      element(
        "details",
        groups.includes(chosen) && { open: "" },
        element(
          "summary",
          element("div.name", family.members.some((member) => member.new) && badge("new"), family.in_tests && badge("tests"), `${family.members.length} ${family.kind}s are largely copies`),
          element("div.facts", `${counted(groups.length, "group")} · ${counted(removable(groups), "line")}`),
          family.members.slice(0, MEMBERS_LISTED).map((member) => element("div.facts", member.name ?? member.path.split("/").slice(-3).join("/"))),
          family.members.length > MEMBERS_LISTED && element("div.facts", `and ${number(family.members.length - MEMBERS_LISTED)} more`),
        ),
        element("ol", groups.map(item)),
      ),
    );
  const shown = items.slice(0, listed).map((groups) => (groups.length > 1 ? familyItem(familyOf.get(groups[0].id), groups) : item(groups[0])));
  byId("groups").replaceChildren(...shown);
  byId("more").hidden = items.length <= listed;
  const all = counted(report.groups.length, "group");
  byId("count").textContent = matching.length === report.groups.length ? all : `${number(matching.length)} of ${all}`;
}

function narrowTo(path) {
  byId("path").value = path;
  filter();
  show();
}

function show() {
  const group = current(), path = byId("path").value;
  const folder = report.folders.some((known) => known.path === parentOf(path)) ? parentOf(path) : "";
  document.body.classList.toggle("reading", Boolean(group));
  byId("main").replaceChildren(element("div", group ? groupView(group) : overview(folder, narrowTo)));
  // A graph that is wider than the screen opens at its entry.
  const entry = byId("main").querySelector("svg rect"), frame = entry?.closest(".scroll");
  if (entry) frame.scrollLeft = entry.getBoundingClientRect().left - frame.getBoundingClientRect().left - 16;
}

function navigate() {
  const wasInList = byId("groups").contains(document.activeElement);
  show();
  list();
  byId("main").scrollTop = 0;
  scrollTo(0, 0);
  const chosen = byId("groups").querySelector("[aria-current]");
  chosen?.scrollIntoView({ block: "nearest" });
  if (wasInList) (isNarrow.matches ? byId("main") : chosen)?.focus({ preventScroll: true });
}

function step(by) {
  const next = matching[matching.indexOf(current()) + by];
  if (next) location.hash = next.id;
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.matches("input, select")) {
    if (event.key === "Enter" && matching.length) location.hash = matching[0].id;
    if (event.key === "Enter" || event.key === "Escape") event.target.blur();
    return;
  }
  const action = { "/": () => byId("search").focus(), j: () => step(1), k: () => step(-1), Escape: () => (location.hash = "") }[event.key];
  if (action) {
    event.preventDefault();
    action();
  }
});
addEventListener("hashchange", navigate);
isNarrow.addEventListener("change", show);
byId("filters").addEventListener("input", (event) => {
  filter();
  if (event.target.id === "path" && !current()) show();
});
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("more").addEventListener("click", () => {
  listed += PAGE;
  list();
});
byId("theme").addEventListener("click", () => {
  const root = document.documentElement.dataset;
  const isDark = root.theme ? root.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.theme = isDark ? "light" : "dark";
});
byId("project").textContent = report.project;
document.title = `clonecfg: ${report.project ?? "report"}`;
filter();
navigate();
