// Draws a control-flow graph in layers. Blocks come in reverse post-order, so an edge to an
// earlier block closes a loop, and every other edge points down.

const LETTER = 7, LINE = 15, PADDING = 8, LAYER_GAP = 38, NODE_GAP = 18, MAX_LETTERS = 44, MAX_LINES = 7;

function blockNode(block) {
  const cut = (text) => ([...text].length > MAX_LETTERS ? [...text].slice(0, MAX_LETTERS - 1).join("") + "…" : text);
  let lines = block.lines.length ? block.lines.map(cut) : [block.kind === "plain" ? "·" : block.kind];
  if (lines.length > MAX_LINES) {
    lines = [...lines.slice(0, MAX_LINES - 2), `… ${lines.length - MAX_LINES + 1} more`, lines.at(-1)];
  }
  const width = Math.max(...lines.map((line) => [...line].length)) * LETTER + 2 * PADDING;
  return { block, lines, width, height: lines.length * LINE + PADDING, layer: 0, above: [] };
}

/** Gives each node its place. An edge that skips layers runs through a thin node in each. */
function layOut(blocks) {
  const nodes = blocks.map(blockNode);
  const edges = blocks.flatMap((block, from) =>
    block.edges.map(([to, label], order) => ({ from: nodes[from], to: nodes[to], label, order, isBack: to <= from })),
  );
  for (const edge of edges) if (!edge.isBack) edge.to.layer = Math.max(edge.to.layer, edge.from.layer + 1);
  const layers = [];
  const add = (node) => (layers[node.layer] ??= []).push(node);
  nodes.forEach(add);
  for (const edge of edges.filter((edge) => !edge.isBack)) {
    edge.through = [];
    for (let layer = edge.from.layer + 1; layer < edge.to.layer; layer++) {
      edge.through.push({ width: 0, layer, above: [] });
    }
    edge.through.forEach(add);
    const way = [edge.from, ...edge.through, edge.to];
    way.slice(1).forEach((node, step) => node.above.push([way[step], step ? 0 : edge.order]));
  }
  let top = 4;
  for (const layer of layers) {
    for (const node of layer) {
      const pulls = node.above.map(([other, order]) => other.x + order);
      node.wish = pulls.reduce((sum, pull) => sum + pull, 0) / Math.max(pulls.length, 1);
    }
    layer.sort((one, other) => one.wish - other.wish);
    let free = -Infinity;
    for (const node of layer) {
      node.x = Math.max(node.wish, free + node.width / 2);
      free = node.x + node.width / 2 + NODE_GAP;
    }
    const drift = layer.reduce((sum, node) => sum + node.x - node.wish, 0) / layer.length;
    const bottom = top + Math.max(...layer.map((node) => node.height ?? 0));
    for (const node of layer) Object.assign(node, { x: node.x - drift, top, bottom });
    top = bottom + LAYER_GAP;
  }
  return { nodes, edges, layers, height: top - LAYER_GAP + 22 };
}

function drawGraph(blocks) {
  const { nodes, edges, layers, height } = layOut(blocks);
  const rightOf = (some) => Math.max(...some.map((node) => node.x + node.width / 2));
  const left = Math.min(...layers.flat().map((node) => node.x - node.width / 2)) - 40;
  let right = rightOf(layers.flat()) + 60;
  const curve = (x1, y1, x2, y2) => `C${x1},${(y1 + y2) / 2} ${x2},${(y1 + y2) / 2} ${x2},${y2}`;
  const paths = [], labels = [];
  let loops = 0;
  for (const { from, to, through, label, isBack } of edges) {
    const siblings = edges.filter((edge) => edge.from === from);
    const heading = (edge) => (edge.isBack ? Infinity : (edge.through[0] ?? edge.to).x);
    const slot = siblings.sort((one, other) => heading(one) - heading(other)).findIndex((edge) => edge.to === to && edge.label === label);
    const start = from.x + ((slot + 1) / (siblings.length + 1) - 0.5) * Math.max(from.width - 8, 0) * 1.4;
    let [x, y] = [start, from.bottom];
    let d = `M${x},${from.top + from.height} L${x},${y}`;
    if (isBack) {
      const lane = rightOf(layers.slice(to.layer, from.layer + 1).flat()) + 14 + 8 * (loops++ % 4);
      d += ` V${y + 17} H${lane} V${to.top - 12} H${to.x + to.width / 2 - 8} V${to.top}`;
      right = Math.max(right, lane + 8);
    } else {
      for (const node of [...through, to]) {
        d += curve(x, y, node.x, node.top) + (node === to ? "" : `L${node.x},${node.bottom}`);
        [x, y] = [node.x, node.bottom];
      }
    }
    paths.push(element(isBack ? "path.back" : "path", { d, "marker-end": "url(#arrow)" }));
    const isLeft = slot === 0 && siblings.length > 1;
    const at = { x: start + (isLeft ? -4 : 4), y: from.top + from.height + 12, "text-anchor": isLeft ? "end" : "start" };
    if (label) labels.push(element("text.label", at, label));
  }
  const boxes = nodes.map((node) => {
    const x = node.x - node.width / 2;
    return element(
      "g",
      element("title", node.block.lines.join("\n")),
      element("rect", { x, y: node.top, width: node.width, height: node.height, rx: node.block.lines.length ? 4 : 11 }),
      node.lines.map((line, row) => element("text", { x: x + PADDING, y: node.top + (row + 1) * LINE }, line)),
    );
  });
  const arrow = element(
    "marker",
    { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, orient: "auto" },
    element("path", { d: "M0,0 L8,4 L0,8 z" }),
  );
  const size = { viewBox: `${left} -14 ${right - left} ${height + 14}`, width: right - left, height: height + 14 };
  return element("svg", { ...size, role: "img", "aria-label": "Control-flow graph of the first copy" }, arrow, paths, boxes, labels);
}
