// Where on the screen a point of the field is. Points are in metres from `run.origin`.

const place = (robot) => robot.body ?? robot.waypoint;

class Camera {
  constructor(run) {
    this.run = run;
    this.bounds = [0, 1, 2].map(() => [Infinity, -Infinity]);
    // A run that diverges must not shrink its start to a dot, so robots count only while they are near.
    for (const frame of run.frames) frame.points.forEach((point) => this.include(point));
    run.frames.find((frame) => frame.robots.some(place))?.robots.forEach((robot) => this.include(place(robot)));
    this.includeNear(100, (frame) => frame.robots.flatMap((robot) => [robot.waypoint, robot.body]));
    this.includeNear(0.5, (frame) => frame.shapes.flatMap(corners));
    this.look([0, 1]);
  }

  include(point) {
    point?.forEach((value, axis) => {
      const [low, high] = this.bounds[axis];
      if (value !== null) this.bounds[axis] = [Math.min(low, value), Math.max(high, value)];
    });
  }

  /** Takes in those points of each frame that are within `reach` times the present size of the scene. */
  includeNear(reach, pointsOf) {
    const margin = reach * Math.max(1, ...this.bounds.map(([low, high]) => high - low));
    const near = this.bounds.map(([low, high]) => (low <= high ? [low - margin, high + margin] : [-margin, margin]));
    const isNear = (point) => point?.every((value, axis) => value >= near[axis][0] && value <= near[axis][1]);
    for (const frame of this.run.frames) pointsOf(frame).filter(isNear).forEach((point) => this.include(point));
  }

  /** Shows the whole run, with these two axes across and up. */
  look(axes) {
    this.axes = axes;
    this.zoom = 1;
    this.centre = this.bounds.map(([low, high]) => (low <= high ? (low + high) / 2 : 0));
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    const [across, up] = this.axes.map((axis) => Math.max(this.bounds[axis][1] - this.bounds[axis][0], 0));
    const fit = Math.min(Math.max(width - 110, 0.82 * width) / across, Math.max(height - 70, 0.85 * height) / up);
    this.scale = this.zoom * (fit < Infinity ? fit : 100);
  }

  /** In one dimension each robot has a `lane` of its own, and the world has the lowest. */
  pixel(point, lane = -1) {
    const [across, up] = this.axes.map((axis) => clamp((point[axis] - this.centre[axis]) * this.scale, -1e6, 1e6));
    const laneHeight = (this.height - 30) / (this.run.robots.length + 2);
    const y = this.run.dimension === 1 ? this.height - 30 - (lane + 2) * laneHeight : this.height / 2 - up;
    return [this.width / 2 + across, y];
  }

  pan(right, down) {
    this.centre[this.axes[0]] -= right / this.scale;
    this.centre[this.axes[1]] += down / this.scale;
  }

  /** Zooms, keeping what is under the pixel (x, y) in its place. */
  magnify(factor, x, y) {
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.zoom = clamp(this.zoom * factor, 0.01, 1e4);
    this.resize(this.width, this.height);
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /** The round coordinates in view, across (side 0) or up (side 1), each with its pixel. */
  rulers(side) {
    const axis = this.axes[side];
    if (axis >= this.run.dimension) return [];
    const [middle, length] = [this.run.origin[axis] + this.centre[axis], [this.width, this.height][side]];
    const values = ticks(middle - length / 2 / this.scale, middle + length / 2 / this.scale, length / 80);
    return values.map((value) => [value, length / 2 + (side ? -1 : 1) * (value - middle) * this.scale]);
  }
}

function corners({ min, max, centre, radius, corners: polygon }) {
  if (polygon) return polygon;
  if (centre) return [-radius, radius].map((reach) => centre.map((value) => value + reach));
  return min ? [min, max] : [];
}
