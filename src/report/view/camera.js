// From the part to the picture, by a parallel projection.

// The room round the part for its sizes and arrows, in pixels.
const MARGIN = 58;

const cornersOf = ([low, high]) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map(bits => [0, 1, 2].map(axis => ((bits >> axis) & 1 ? high : low)[axis]));

class Camera {
  // Looks at the whole part, or at its cracks, from a side on which they show.
  aim(atCrack, width, height) {
    let towards = [0, 0, 1];
    if (scene.isSolid && atCrack && scene.crackNormal) {
      const side = length(scene.opening) > 0 ? scene.opening : unit(cross(scene.crackNormal, [0.3, 1, 0.2]));
      towards = add(add(side, times(scene.crackNormal, 1.1)), times(cross(scene.crackNormal, side), 0.35));
    } else if (scene.isSolid) {
      towards = [0.5, 0.45, 0.75].map((share, axis) => (scene.opening[axis] < -0.3 ? -share : share));
    }
    this.towards = unit(towards);
    this.right = unit(cross(Math.abs(this.towards[1]) > 0.95 ? [0, 0, -1] : [0, 1, 0], this.towards));
    this.up = cross(this.towards, this.right);

    let [low, high] = scene.bounds;
    if (atCrack && scene.crackBounds) {
      const [from, to] = scene.crackBounds, least = Math.min(high[0] - low[0], high[1] - low[1]);
      const room = Math.max((scene.isSolid ? 0.15 : 0.3) * length(minus(to, from)), scene.isSolid ? 0 : 0.05 * least);
      [low, high] = [from.map(value => value - room), to.map(value => value + room)];
    }
    this.centre = times(add(low, high), 0.5);
    const reach = axis => Math.max(...cornersOf([low, high]).map(corner => dot(minus(corner, this.centre), axis)));
    const margin = atCrack ? 0 : Math.min(MARGIN, 0.14 * width);
    this.zoom = Math.min((width / 2 - margin) / reach(this.right), (height / 2 - margin) / reach(this.up));
    this.resize(width, height);
  }

  resize(width, height) {
    Object.assign(this, { width, height });
  }

  // A place as pixels across and down, and how near it is, in pixels too.
  place(at) {
    const [x, y, z] = times(this.direction(minus(at, this.centre)), this.zoom);
    return [this.width / 2 + x, this.height / 2 + y, z];
  }

  direction(vector) {
    return [dot(vector, this.right), -dot(vector, this.up), dot(vector, this.towards)];
  }

  // The same for many points, three numbers to each.
  placeAll(points) {
    const placed = new Float64Array(points.length), shift = this.place([0, 0, 0]);
    const rows = [this.right, times(this.up, -1), this.towards].map(row => times(row, this.zoom));
    rows.forEach(([x, y, z], axis) => {
      for (let at = 0; at < points.length; at += 3) {
        placed[at + axis] = shift[axis] + x * points[at] + y * points[at + 1] + z * points[at + 2];
      }
    });
    return placed;
  }

  // Turns the part as if its near side were dragged by so many pixels.
  turn(across, down) {
    const RADIANS_PER_PIXEL = 0.008;
    const drag = add(times(this.right, -across), times(this.up, down));
    this.towards = unit(add(this.towards, times(drag, RADIANS_PER_PIXEL)));
    this.right = unit(cross(this.up, this.towards));
    this.up = cross(this.towards, this.right);
  }

  shift(across, down) {
    this.centre = add(this.centre, times(add(times(this.right, -across), times(this.up, down)), 1 / this.zoom));
  }

  // Zooms about a pixel, as far as the part stays between a speck and its own round-off.
  magnify(factor, x, y) {
    const size = this.zoom * factor * length(minus(...scene.bounds));
    if (size < 20 || size > 1e7) return;
    this.shift(this.width / 2 - x, this.height / 2 - y);
    this.zoom *= factor;
    this.shift(x - this.width / 2, y - this.height / 2);
  }
}
