// One group: its copies side by side, what varies, how to merge them, and its graph.

const CHANGED = 8, RENAMED = 16, MAX_MEMBERS = 50;
const isNarrow = matchMedia("(max-width: 900px)");

function sourceCell(listing, line) {
  if (!listing[line]) return element("td.gap");
  const [text, stretches] = listing[line];
  const letters = [...text], parts = [];
  let differs = false;
  for (let at = 0, start = 0; at < stretches.length; start += stretches[at], at += 2) {
    const style = stretches[at + 1];
    const part = element(`span.s${style % CHANGED}`, letters.slice(start, start + stretches[at]).join(""));
    differs ||= Boolean(style & CHANGED);
    parts.push(style & CHANGED ? element("mark.changed", part) : style & RENAMED ? element("mark", part) : part);
  }
  // A line that wraps goes on to the right of where it began, so that the indentation still reads.
  const hanging = { style: `--hang: ${Math.min(text.search(/[^ ]|$/), 24) + 2}ch` };
  return element(differs ? "td.differs" : "td", element("div.source-line", { "data-line": line }, element("span", hanging, parts)));
}

/** The first copy beside another or, on a narrow screen, above it. */
function copiesTables(group, details, copy) {
  const rows = details.rows[copy - 1].filter(([one, other]) => details.listings[0][one] || details.listings[copy][other]);
  const table = (sides) =>
    element(
      "table.copies",
      element("tr", sides.map(([index]) => element("th", breakable(`${index + 1}. ${group.members[index].path}`)))),
      rows
        .filter((row) => sides.some(([, side]) => row[side]))
        .map((row) => element("tr", sides.map(([index, side]) => sourceCell(details.listings[index], row[side])))),
    );
  const sides = [[0, 0], [copy, 1]];
  const cut = details.rows[copy - 1].length - rows.length;
  return [
    ...(isNarrow.matches ? sides.map((side) => table([side])) : [table(sides)]),
    element("p.dim", cut > 0 && `${counted(cut, "more line")} not shown.`),
  ];
}

function copiesSection(group, details) {
  const first = Math.max(1, group.members.slice(0, details.listings.length).findIndex((member) => member.new));
  const tables = element("div", copiesTables(group, details, first));
  const choose = (event) => tables.replaceChildren(...copiesTables(group, details, Number(event.target.value)));
  const options = details.rows.map((_, index) =>
    element("option", { value: index + 1 }, index + 1 === first && { selected: "" }, `1 beside ${index + 2}. ${group.members[index + 1].name}`),
  );
  return [
    element(
      "div.heading",
      element("h2", "The copies"),
      options.length > 1 && element("select", { "aria-label": "Copy to compare", onchange: choose }, options),
      element("span", element("mark.changed", "differs"), " · ", element("mark", "only renamed")),
    ),
    tables,
  ];
}

function variationsSection(details) {
  const rows = [...details.variations].sort((one, other) => (one.kind === "variable") - (other.kind === "variable"));
  const table = element(
    "table.varies",
    element("tr", element("th"), details.listings.map((_, copy) => element("th", `copy ${copy + 1}`))),
    rows.map((row) => element("tr", element("th", row.kind), row.values.map((value) => element("td.mono", value.slice(0, 200) || "–")))),
  );
  return [element("h2", "What varies"), rows.length ? element("div.scroll", table) : element("p.dim", "No name, literal or statement.")];
}

function graphSection({ blocks }) {
  return [
    element("h2", "Control flow of the first copy"),
    blocks ? element("div.scroll", drawGraph(blocks)) : element("p.dim", "It is too large to draw, or is not whole statements. ", element("code", "clonecfg cfg"), " prints its function."),
  ];
}

function adviceSection(group, { extraction, listings, obstacles, plan, advice }) {
  const { blockers, objection, signature, helper, calls } = extraction;
  const isPartial = listings.length < group.members.length;
  return [
    element("h2", "How to merge them"),
    isPartial && element("p.dim", `For the first ${listings.length} copies. For all, run `, element("code", `clonecfg explain ${group.id}`)),
    !blockers.length && element("p.ready", "Nothing is in the way."),
    signature && element("pre.signature", signature),
    objection && element("p.dim", `But ${objection}.`),
    signature && blockers.length > 0 && element("p.dim", "This helper replaces only a part of the group."),
    element("ol.members", calls.map((call) => element("li", call ? element("pre", call) : element("span.dim", "stays as it is")))),
    obstacles.map((blocker) =>
      element("div.card", badge("in the way", "finding"), place(group.members[blocker.copy].path, blocker.line), sentence(blocker.message)),
    ),
    advice && element("p", sentence(advice)),
    plan && element("table.varies", plan.map(([label, text]) => element("tr", element("th", label), element("td", sentence(text))))),
    plan && element("p.dim", "Merge them by hand, and then run ", element("code", "clonecfg verify"), ", which checks that each call does what its copy did."),
    helper && element("p", element("details", element("summary", "The whole helper"), element("pre", helper))),
  ];
}

function groupView(group) {
  const details = JSON.parse(byId(`details-${group.id}`)?.textContent ?? "null");
  const members = group.members.slice(0, MAX_MEMBERS).map((member) =>
    element("li", member.new && badge("added"), place(member.path, `${member.start_line}-${member.end_line}`), " ", element("span.dim", member.name)),
  );
  const isMember = (copy) => group.members.some((member) => member.path === copy.path && member.start_line === copy.start_line);
  return [
    element("a", { id: "back", href: "#" }, "← All groups"),
    element("h1", `${counted(group.members.length, "copy", "copies")} of a ${group.scope}`),
    element(
      "div.dim",
      group.status && badge(group.status),
      group.in_tests && badge("tests"),
      `${likeness(group)} · ${counted(group.removable_lines, "line")} removable · `,
      element("a.mono", { href: `#${group.id}`, title: "A link to this group" }, `#${group.id}`),
    ),
    element("ol.members", members),
    group.members.length > MAX_MEMBERS && element("p.dim", `and ${number(group.members.length - MAX_MEMBERS)} more`),
    report.drifted.filter((drift) => drift.edited.some(isMember)).map(driftCard),
    report.findings.filter((finding) => finding.group === group.id).map((finding) => findingCard(finding, false)),
    details && [
      ...copiesSection(group, details),
      ...variationsSection(details),
      ...adviceSection(group, details),
      ...(group.matched_by === "graph" ? graphSection(details) : []),
    ],
  ];
}
