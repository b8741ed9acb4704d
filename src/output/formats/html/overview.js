// The overview: the totals, where the duplication sits, and what needs a look.

const PLACES_SHOWN = 12, CARDS_OPEN = 2, CARDS_SHOWN = 100;
const parentOf = (path) => path.slice(0, Math.max(0, path.lastIndexOf("/")));

/** The folders and files right below `folder`, going on down while there is just one folder. */
function placesUnder(folder) {
  const below = (list) => list.filter((entry) => entry.path !== "." && parentOf(entry.path) === folder);
  const folders = below(report.folders), files = below(report.files);
  if (folders.length === 1 && !files.length) return placesUnder(folders[0].path);
  return [...folders.map((entry) => ({ ...entry, path: `${entry.path}/` })), ...files];
}

function placesTable(places, choose) {
  const shown = [...places].sort((one, other) => other.duplicated_lines - one.duplicated_lines).slice(0, PLACES_SHOWN);
  const row = (entry) =>
    element(
      "tr",
      element("td", element("button.link.mono", { type: "button", onclick: () => choose(entry.path) }, breakable(entry.path))),
      element("td.bar-cell", element("div.bar", { style: `width: ${(100 * entry.duplicated_lines) / shown[0].duplicated_lines}%` })),
      element("td.number", number(entry.duplicated_lines)),
      element("td.number", `${entry.duplicated_percent.toFixed(1)}%`),
      element("td.number", number(entry.groups)),
    );
  const headings = [element("th", "Path"), element("th.bar-cell"), ["Lines", "Share", "Groups"].map((text) => element("th.number", text))];
  return [
    element("table.places", element("tr", headings), shown.map(row)),
    places.length > shown.length && element("p.dim", `and ${number(places.length - shown.length)} more`),
  ];
}

function driftCard(drift) {
  const copy = (role, member) => element("p", badge(role), place(member.path, member.start_line), " ", element("span.dim", member.name));
  const lines = (style, sign, list) => list.map((line) => element(`div.${style}`, `${sign} ${line.text}`));
  const edit = [lines("minus", "-", drift.edited[0].removed), lines("plus", "+", drift.edited[0].added)].flat();
  return element(
    "div.card",
    drift.edited.map((member) => copy("edited", member)),
    drift.twins.slice(0, 10).map((member) => copy("unchanged", member)),
    edit.length > 0 && element("pre", edit),
    element("p.dim", `${drift.relevance === "fix" ? "It looks like a fix. " : ""}To clear it, make the same edit in the other copies, or run: clonecfg baseline accept ${drift.id}`),
  );
}

/** `folder` is the one being looked at, and `choose` narrows the page to a path. */
function overview(folder, choose) {
  const { summary, settings } = report, statuses = summary.statuses;
  const tile = (figure, caption) => element("div.tile", element("strong", figure), caption);
  const production = report.groups.filter((group) => !group.in_tests);
  const groups = summary.groups - summary.test_groups;
  const section = (title, items, card) =>
    items.length > 0 && [
      element("h2", `${title} (${number(items.length)})`),
      items.slice(0, CARDS_OPEN).map(card),
      items.length > CARDS_OPEN &&
        element(
          "details",
          element("summary", `${number(items.length - CARDS_OPEN)} more`),
          items.slice(CARDS_OPEN, CARDS_SHOWN).map(card),
          items.length > CARDS_SHOWN && element("p.dim", "The JSON report has the rest."),
        ),
    ];
  const here = placesUnder(folder);
  const files = report.files.filter((file) => file.path.startsWith(folder && `${folder}/`));
  const up = element("button.link", { type: "button", onclick: () => choose(parentOf(folder) && `${parentOf(folder)}/`) }, "↑ up");
  return [
    element("h1", summary.groups ? "Overview" : "No clones"),
    element("div.dim", `${counted(summary.files, "file")} · ${counted(summary.functions, "function")} · ${Object.keys(report.languages).join(", ")}`),
    report.groups.length > 0 && element("button.link", { id: "to-groups", type: "button", onclick: () => byId("filters").scrollIntoView() }, "↓ The groups"),
    element(
      "div.tiles",
      tile(`${summary.duplicated_percent.toFixed(1)}%`, `of ${counted(summary.code_lines, "line")} of code duplicated`),
      tile(number(groups), (groups === 1 ? "group" : "groups") + (summary.test_groups ? `, and ${number(summary.test_groups)} in tests` : "")),
      tile(number(production.reduce((sum, group) => sum + group.removable_lines, 0)), "production lines removable"),
      tile(number(summary.findings), summary.findings === 1 ? "likely bug" : "likely bugs"),
      statuses && tile(number(statuses.new + statuses.grown), `new or grown, ${number(statuses.drifted)} drifted, ${number(statuses.resolved)} resolved`),
    ),
    section("Drifted: one copy was edited, its twins were not", report.drifted, driftCard),
    section("Findings", report.findings, (finding) => findingCard(finding, true)),
    section("New suppressions", report.new_suppressions, (added) => element("div.card", place(added.path, added.line), element("p", added.reason ?? "no reason is given"))),
    here.length > 0 && [element("div.heading", element("h2", "Where the duplicated lines are"), folder && [element("span.mono", `${folder}/`), up]), placesTable(here, choose)],
    here.some((entry) => entry.path.endsWith("/")) && [element("h2", "Files with the most"), placesTable(files, choose)],
    section("Warnings", report.warnings, (warning) => element("div.card", place(warning.path, warning.line), element("p", warning.message))),
    element("h2", "This scan"),
    element(
      "p.dim",
      `clonecfg ${report.tool.version} · ${Object.values(report.languages).join(", ")} · sensitivity ${settings.sensitivity}, strictness ${settings.strictness}, `,
      `similarity ${settings.similarity}, min-size ${settings.min_size}`,
      summary.suppressed > 0 && ` · ${number(summary.suppressed)} suppressed`,
      report.skipped && ` · skipped ${report.skipped}`,
    ),
  ];
}
