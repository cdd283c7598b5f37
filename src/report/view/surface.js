// Filling the surface, pixel by pixel.

const ROLE_COLOURS = [0xdfe5ec, 0xb4e2cf, 0xb9d8ef, 0xd62728];
const PICKED = 0xffa500;
const LIGHT = unit([-0.35, -0.5, 0.8]);

// The pixels of a picture, `density` to each of the page's, with how near the surface is at each.
class Raster {
  constructor(width, height, density) {
    Object.assign(this, { density, width: Math.ceil(width * density), height: Math.ceil(height * density) });
    this.image = new ImageData(this.width, this.height);
    this.image.data.fill(255);
    this.nearness = new Float32Array(this.width * this.height).fill(-Infinity);
  }

  // Calls `visit(pixel, u, v, w)` with the shares of the three corners, for each pixel of a triangle.
  scan(placed, a, b, c, visit) {
    const { density, width, height } = this;
    const ax = placed[3 * a] * density, bx = placed[3 * b] * density, cx = placed[3 * c] * density;
    const ay = placed[3 * a + 1] * density, by = placed[3 * b + 1] * density, cy = placed[3 * c + 1] * density;
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    if (area === 0) return;
    const left = Math.max(0, Math.ceil(Math.min(ax, bx, cx))), right = Math.min(width - 1, Math.max(ax, bx, cx));
    const top = Math.max(0, Math.ceil(Math.min(ay, by, cy))), bottom = Math.min(height - 1, Math.max(ay, by, cy));
    const vx = (cy - ay) / area, vy = (ax - cx) / area, wx = (ay - by) / area, wy = (bx - ax) / area;
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const v = vx * (x - ax) + vy * (y - ay), w = wx * (x - ax) + wy * (y - ay);
        if (v >= -1e-9 && w >= -1e-9 && v + w <= 1 + 1e-9) visit(y * width + x, 1 - v - w, v, w);
      }
    }
  }

  paint(pixel, colour, brightness, cover) {
    const data = this.image.data;
    for (let channel = 0, at = 4 * pixel; channel < 3; channel++, at++) {
      data[at] += cover * (brightness * ((colour >> (16 - 8 * channel)) & 255) - data[at]);
    }
  }

  // Whether the surface hides a place. The pixels round it count too, since a line lies in the surface itself.
  hides([x, y, z]) {
    const [column, row] = [x, y].map(value => Math.round(value * this.density));
    if (!scene.isSolid || column < 1 || row < 1 || column >= this.width - 1 || row >= this.height - 1) return false;
    const pixel = row * this.width + column;
    return [0, -1, 1, -this.width, this.width].every(step => this.nearness[pixel + step] > z + 1.5);
  }

  // The outside of the part: by the roles of its faces, or by some nodal values on a scale.
  drawSurface(frame, placed, values, scale) {
    const { nearness } = this, { pointCount, cellCount } = frame.triangles;
    const shadow = scene.isSolid ? (scale ? 0.25 : 0.45) : 0;
    let za, zb, zc, va, vb, vc, colour, brightness;
    const visit = (pixel, u, v, w) => {
      const z = u * za + v * zb + w * zc;
      if (z <= nearness[pixel]) return;
      nearness[pixel] = z;
      this.paint(pixel, scale ? colourOf(scale, u * va + v * vb + w * vc) : colour, brightness, 1);
    };
    const corner = node => [placed[3 * node], placed[3 * node + 1], placed[3 * node + 2]];
    eachTriangle(frame.triangles, (a, b, c, cell) => {
      const normal = unit(cross(minus(corner(b), corner(a)), minus(corner(c), corner(a))));
      brightness = 1 - shadow * (1 - Math.abs(dot(normal, LIGHT)));
      colour = ROLE_COLOURS[frame.roles[cell % cellCount]];
      [za, zb, zc] = [placed[3 * a + 2], placed[3 * b + 2], placed[3 * c + 2]];
      if (scale) [va, vb, vc] = [values[a % pointCount], values[b % pointCount], values[c % pointCount]];
      this.scan(placed, a, b, c, visit);
    });
  }

  // Tints some cells once, through whatever lies before them.
  drawThrough(cells, placed, isChosen, colour, cover) {
    const isTinted = new Uint8Array(this.nearness.length);
    const visit = pixel => {
      if (!isTinted[pixel]) this.paint(pixel, colour, 1, cover);
      isTinted[pixel] = 1;
    };
    eachTriangle(cells, (a, b, c, cell) => isChosen(cell % cells.cellCount) && this.scan(placed, a, b, c, visit));
  }
}

// The number of the face at a pixel of the page: the nearest in a solid, or a side of a plane part close by.
function faceAt(camera, x, y) {
  const NEAR_A_SIDE = 14;
  const placed = camera.placeAll(faces.points).map((value, at) => value - [x, y, 0][at % 3]);
  let found = null, best = scene.isSolid ? -Infinity : -NEAR_A_SIDE;
  const offer = (merit, cell) => {
    if (merit > best) [best, found] = [merit, faces.numbers[cell]];
  };
  if (scene.isSolid) {
    const onePixel = new Raster(1, 1, 1), z = node => placed[3 * node + 2];
    eachTriangle(faces, (a, b, c, cell) =>
      onePixel.scan(placed, a, b, c, (_, u, v, w) => offer(u * z(a) + v * z(b) + w * z(c), cell)));
  } else {
    eachSide(faces, (from, to, cell) => {
      const [start, end] = [from, to].map(node => [placed[3 * node], placed[3 * node + 1], 0]);
      const along = minus(end, start), share = Math.min(1, Math.max(0, -dot(start, along) / dot(along, along)));
      offer(-length(add(start, times(along, share))), cell);
    });
  }
  return found;
}

// Calls `visit(from, to, cell)` for each straight piece of some lines, or of the rims of some triangles.
function eachSide({ nodes, size }, visit, areTriangles = false) {
  const round = size === 6 ? [0, 3, 1, 4, 2, 5, 0] : [0, 1, 2, 0];
  const order = areTriangles ? round : size === 3 ? [0, 2, 1] : [0, 1];
  for (let first = 0; first < nodes.length; first += size) {
    for (let at = 1; at < order.length; at++) visit(nodes[first + order[at - 1]], nodes[first + order[at]], first / size);
  }
}
