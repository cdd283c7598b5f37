// Reading the scene that karb wrote into the page.

const scene = JSON.parse(document.getElementById('scene').textContent);
const ROLE = { plain: 0, held: 1, loaded: 2, crack: 3 };
const QUARTERS = [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5];

const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const times = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];
const minus = (a, b) => add(a, times(b, -1));
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const length = a => Math.hypot(...a);
const unit = a => times(a, 1 / (length(a) || 1));

// The reverse of `pack` in packing.rs.
function unpack(text, stride) {
  const bytes = atob(text), numbers = [];
  for (let at = 0, value = 0, shift = 0; at < bytes.length; at++) {
    const byte = bytes.charCodeAt(at);
    value |= (byte & 127) << shift;
    shift += 7;
    if (byte < 128) {
      numbers.push(((value >>> 1) ^ -(value & 1)) + (numbers[numbers.length - stride] ?? 0));
      value = shift = 0;
    }
  }
  return numbers;
}

// Points, three numbers to each, and cells of `size` nodes, with their images in some mirrors. The data of a node or a
// cell are found by its number modulo `pointCount` or `cellCount`.
function readCells(packed, mirrors = []) {
  let points = unpack(packed.points, 3).map((step, at) => packed.origin[at % 3] + step * packed.pitch);
  let nodes = unpack(packed.nodes, 1);
  const pointCount = points.length / 3, cellCount = nodes.length / packed.size;
  for (const { axis, at } of mirrors) {
    const count = points.length / 3;
    points = points.concat(points.map((value, index) => (index % 3 === axis ? 2 * at - value : value)));
    nodes = nodes.concat(nodes.map(node => node + count));
  }
  return { points: Float64Array.from(points), nodes: Int32Array.from(nodes), size: packed.size, pointCount, cellCount };
}

// Calls `visit(a, b, c, cell)` for each flat triangle of some cells.
function eachTriangle({ nodes, size }, visit) {
  const pieces = size === 6 ? 12 : 3, local = size === 6 ? QUARTERS : [0, 1, 2];
  for (let first = 0; first < nodes.length; first += size) {
    for (let at = 0; at < pieces; at += 3) {
      visit(nodes[first + local[at]], nodes[first + local[at + 1]], nodes[first + local[at + 2]], first / size);
    }
  }
}

// The surface of a state, or else that of the last one, whose crack and stress are then not to be shown.
function frameOf(state) {
  const holder = state.frame ? state : scene.states.findLast(other => other.frame);
  holder.read ??= {
    triangles: readCells(holder.frame.triangles, scene.mirrors),
    cracks: readCells(holder.frame.cracks, scene.mirrors),
    roles: unpack(holder.frame.roles, 1),
    stress: unpack(holder.frame.stress, 1),
    strain: unpack(holder.frame.plastic_strain, 1),
  };
  return holder.read;
}

const edges = readCells(scene.edges);
const faces = scene.faces && { ...readCells(scene.faces.cells), numbers: unpack(scene.faces.numbers, 1) };

const VIRIDIS = [0x440154, 0x482878, 0x3e4989, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779, 0x6ece58, 0xb5de2b, 0xfde725];
const HEAT = [0xdfe5ec, 0xfee8c8, 0xfdbb84, 0xfc8d59, 0xe34a33, 0x990000];
const css = colour => `#${colour.toString(16).padStart(6, '0')}`;
const shortNumber = value => String(Number(value.toPrecision(4)));

// The least round number that is no less than a value.
function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].find(digits => digits * decade >= value * (1 - 1e-9));
}

// A scale has its colours, the stored values at which they change, and the words for those.
function evenScale(title, [name, size], low, high, stored) {
  const step = roundUp(Math.max(high - low, 0.02 * Math.abs(high), 1e-30) / size / VIRIDIS.length);
  const shown = VIRIDIS.slice(1).map((_, index) => step * (Math.floor(low / size / step) + index + 1));
  const levels = shown.map(level => (level * size) / stored);
  return { title: `${title}, ${name}`, colours: VIRIDIS, levels, labels: shown.map(shortNumber) };
}

// The scale of a choice of colours in a state; nothing if it has no such values.
function scaleOf(choice, state) {
  if (choice === 'k') {
    const values = scene.states.flatMap(own => own.fronts.flat()).map(point => point[3]).filter(k => k !== null);
    const [low, high] = [Math.min, Math.max].map(pick => values.reduce((a, b) => pick(a, b)));
    return evenScale('K_I at maximum load', scene.units.k, low, high, 1);
  }
  if (choice === 'stress' && state.frame?.stress) {
    const [top, stored] = state.frame.stress_scale;
    return evenScale('Von Mises stress at maximum load', scene.units.stress, 0, top, stored);
  }
  if (choice === 'strain' && state.frame?.plastic_strain) {
    const strains = [1e-4, 5e-4, 2e-3, 1e-2, 5e-2];
    // As snapshot.rs stores them.
    const levels = strains.map(strain => 50 * Math.log10(strain / 1e-5));
    return { title: 'Equivalent plastic strain', colours: HEAT, levels, labels: strains.map(shortNumber) };
  }
}

function colourOf({ colours, levels }, value) {
  let band = 0;
  while (band < levels.length && levels[band] < value) band++;
  return colours[band];
}
