// The lines, marks and words over the surface.

const INK = '#1c2430', RED = '#d62728', BLUE = '#0072b2', GREEN = '#009e73', PURPLE = '#9a5fb5';
const FONT = '13px system-ui, sans-serif';
// The length of the longest arrow, and the height of a support, in pixels.
const ARROW = 24, SUPPORT = 11;
const HIDDEN = 0.22;

class Overlay {
  constructor(context, camera, raster) {
    Object.assign(this, { context, camera, raster });
    Object.assign(context, { font: FONT, lineCap: 'round', lineJoin: 'round', textBaseline: 'middle' });
  }

  stroke(points, colour, width) {
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width });
    this.context.beginPath();
    points.forEach(([x, y]) => this.context.lineTo(x, y));
    this.context.stroke();
  }

  // Words about a place, moved as far as keeps them in the picture.
  words(text, [x, y], turn = 0) {
    const { context, camera } = this, half = context.measureText(text).width / 2 + 3;
    const [across, down] = turn ? [9, half] : [half, 9];
    context.save();
    context.translate(Math.min(Math.max(x, across), camera.width - across), Math.min(Math.max(y, down), camera.height - down));
    context.rotate(turn);
    Object.assign(context, { textAlign: 'center', strokeStyle: '#fff', lineWidth: 5, fillStyle: INK });
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
  }

  // The sides of some cells. What the part hides has the opacity `hidden`.
  lines(cells, colour, width, hidden, { areTriangles = false, isChosen = () => true } = {}) {
    const PIECE = 8, MOST_PIECES = 200;
    const placed = this.camera.placeAll(cells.points), paths = [new Path2D(), new Path2D()];
    const draw = (from, to, cell) => {
      if (!isChosen(cell % cells.cellCount)) return;
      const [start, end] = [from, to].map(node => [placed[3 * node], placed[3 * node + 1], placed[3 * node + 2]]);
      const along = minus(end, start), pieces = Math.min(MOST_PIECES, Math.ceil(length(along) / PIECE));
      for (let piece = 0; piece < pieces; piece++) {
        const [before, middle, after] = [0, 0.5, 1].map(share => add(start, times(along, (piece + share) / pieces)));
        const path = paths[Number(this.raster.hides(middle))];
        path.moveTo(before[0], before[1]);
        path.lineTo(after[0], after[1]);
      }
    };
    eachSide(cells, draw, areTriangles);
    Object.assign(this.context, { strokeStyle: colour, lineWidth: width, globalAlpha: hidden });
    if (hidden > 0) this.context.stroke(paths[1]);
    this.context.globalAlpha = 1;
    this.context.stroke(paths[0]);
  }

  arrow(from, to, colour) {
    const back = times(unit([from[0] - to[0], from[1] - to[1], 0]), 6), aside = [back[1] / 2, -back[0] / 2, 0];
    this.stroke([from, to], colour, 1.3);
    this.stroke([add(add(to, back), aside), to, minus(add(to, back), aside)], colour, 1.3);
  }

  marks() {
    for (const { kind, at, vector } of scene.marks) {
      const place = this.camera.place(at), along = this.camera.direction(vector);
      this.context.globalAlpha = this.raster.hides(place) ? 1.6 * HIDDEN : 1;
      if (kind === 'pull') this.arrow(place, add(place, times(along, ARROW)), BLUE);
      if (kind === 'push') this.arrow(minus(place, times(along, ARROW)), place, BLUE);
      if (kind === 'link') this.stroke([place, this.camera.place(add(at, vector))], PURPLE, 0.6);
      if (kind === 'support') {
        const away = times(Math.hypot(along[0], along[1]) > 0.1 ? unit([along[0], along[1], 0]) : [0, 1, 0], SUPPORT);
        const base = add(place, away), aside = [away[1] / 2, -away[0] / 2, 0];
        this.stroke([place, add(base, aside), minus(base, aside), place], GREEN, 1.5);
      }
    }
    this.context.globalAlpha = 1;
  }

  // The overall sizes, each beside the edge of the bounding box that lies furthest out.
  sizes() {
    const OFFSET = 38;
    const [low, high] = scene.bounds, middle = this.camera.place(times(add(low, high), 0.5));
    for (const axis of scene.isSolid ? [0, 1, 2] : [0, 1]) {
      const along = this.camera.direction([0, 1, 2].map(other => Number(other === axis)));
      if (Math.hypot(along[0], along[1]) < 0.15) continue;
      let out = unit([along[1], -along[0], 0]);
      if (dot(out, [-0.3, 1, 0]) < 0) out = times(out, -1);
      const starts = cornersOf(scene.bounds).filter(corner => corner[axis] === low[axis]);
      const outwards = corner => dot(minus(this.camera.place(corner), middle), out);
      const start = starts.reduce((best, corner) => (outwards(corner) > outwards(best) ? corner : best));
      const ends = [start, start.with(axis, high[axis])].map(end => this.camera.place(end));
      const [from, to] = ends.map(end => add(end, times(out, OFFSET))), centre = times(add(from, to), 0.5);
      if (centre[0] < -OFFSET || centre[1] < -OFFSET || centre[0] > this.camera.width + OFFSET) continue;
      if (centre[1] > this.camera.height + OFFSET) continue;
      ends.forEach(end => this.stroke([end, add(end, times(out, OFFSET + 4))], '#a5aeba', 0.7));
      this.stroke([from, to], '#566173', 0.9);
      // Upright, the words of a steep line would run into the part.
      const turn = Math.abs(along[0]) < 0.3 * Math.abs(along[1]) ? -Math.PI / 2 : 0;
      this.words(scene.sizes[axis], centre, turn);
    }
  }

  // The fronts up to a state, or its tips: the last in bold, or all by their K on a scale.
  fronts(last, scale) {
    scene.states.slice(0, last + 1).forEach((state, number) => {
      for (const front of state.fronts) {
        const places = front.map(point => this.camera.place(point));
        const pieces = places.length === 1 ? [[places[0], add(places[0], [0.01, 0, 0])]] : null;
        if (scale) {
          (pieces ?? places.slice(1).map((place, at) => [places[at], place])).forEach((piece, at) => {
            const k = front[at][3];
            this.stroke(piece, k === null ? '#a5aeba' : css(colourOf(scale, k)), pieces ? 9 : 4);
          });
        } else if (number === last) {
          this.stroke(pieces?.[0] ?? places, '#8b0000', pieces ? 5 : 2);
        } else if (!pieces) {
          this.stroke(places, '#5c000088', 0.6);
        }
      }
    });
  }

  // The axes in one corner, and a bar of a round length in another.
  guides() {
    const { camera } = this, origin = [30, 32, 0], [name, size] = scene.units.length;
    for (const axis of scene.isSolid ? [0, 1, 2] : [0, 1]) {
      const along = camera.direction([0, 1, 2].map(other => Number(other === axis)));
      this.stroke([origin, add(origin, times(along, 17))], '#fff', 3);
      this.stroke([origin, add(origin, times(along, 17))], INK, 1);
      this.words('xyz'[axis], add(origin, times(along, 25)));
    }
    const bar = roundUp(45 / camera.zoom / size), right = camera.width - 14, left = right - bar * size * camera.zoom;
    this.stroke([[left, 28], [right, 28]], '#fff', 5);
    this.stroke([[left, 28], [right, 28]], INK, 2);
    this.words(`${shortNumber(bar)} ${name}`, [(left + right) / 2, 15]);
  }
}
