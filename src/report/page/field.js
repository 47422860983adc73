// The picture of the field at one frame.

const TRAIL_FRAMES = 60;
const MOST_TRAILS = 60;
const MOST_LABELS = 16;

const cross = ([x, y], r) => `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
const stroke = ([x, y]) => `M${x - 9} ${y}h18`;
// Large enough to show from under a robot that guards it.
const star = ([x, y]) => {
  const corner = (i, r) => [x + r * Math.sin((i * Math.PI) / 5), y - r * Math.cos((i * Math.PI) / 5)];
  return `${line(Array.from({ length: 10 }, (_, i) => corner(i, i % 2 ? 7 : 15)))}Z`;
};

/** For each class of thing, its words in the legend and its symbol at a pixel. */
const SYMBOLS = {
  robot: ["Robot", (at) => circle(at, 6.5)],
  holding: ["Holding", (at) => circle(at, 5)],
  dead: ["Dead", (at) => cross(at, 5)],
  waypoint: ["Waypoint", (at) => circle(at, 3)],
  post: ["Optimal post", ([x, y]) => rectangle([x - 4, y - 4], [x + 4, y + 4])],
  intruder: ["Intruder", ([x, y]) => `M${x} ${y - 8}l8 8l-8 8l-8 -8Z`],
  target: ["Target", star],
  point: ["Point", (at) => circle(at, 3.5)],
  centre: ["Estimate of the centre", ([x, y]) => `M${x - 4} ${y}h8m-4 -4v8`],
  link: ["Live link", stroke],
  mended: ["Mended link", stroke],
  marking: ["Marks", stroke],
  separation: ["Separation", (at) => circle(at, 9)],
  "keep-out": ["Keep out", (at) => circle(at, 8)],
  outside: ["Out of bounds", ([x, y]) => rectangle([x - 7, y - 7], [x + 7, y + 7])],
  own: ["One robot’s bound", stroke],
};
const symbol = (kind, at) => path(kind, SYMBOLS[kind][1](at));
const aboutPoint = (run, i) => run.points[i] ?? { role: "intruder", name: "a detection" };

class Field {
  constructor(run) {
    Object.assign(this, { run, camera: new Camera(run), index: 0, explained: new Set() });
    const field = byId("field");
    const moving = (move) => (event) => {
      move(event);
      this.layOut();
    };
    onDrag(field, moving((event) => this.camera.pan(event.movementX, event.movementY)));
    field.addEventListener("dblclick", moving(() => this.camera.look(this.camera.axes)));
    field.addEventListener("wheel", (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      this.camera.magnify(Math.exp(-clamp(event.deltaY, -30, 30) / 100), event.offsetX, event.offsetY);
      this.layOut();
    });
    const planes = [[0, 1], [0, 2], [1, 2]].map((axes, i) => {
      const button = html("button", { "aria-pressed": i === 0 }, axes.map((axis) => "xyz"[axis]).join("–"));
      button.onclick = moving(() => {
        planes.forEach((other) => other.setAttribute("aria-pressed", other === button));
        this.camera.look(axes);
      });
      return button;
    });
    byId("planes").append(...planes);
    byId("planes").hidden = run.dimension < 3;
    this.layOut();
    this.explain();
    new ResizeObserver(() => this.layOut()).observe(field);
  }

  /** Fills the legend with what a sample of the frames holds. */
  explain() {
    const every = Math.ceil(this.run.frames.length / 60);
    const sample = this.run.frames.flatMap((_, index) => (index % every ? [] : this.scene(index)));
    const kinds = new Set(sample.filter((part) => part.getAttribute("d")).map((part) => part.classList[0]));
    for (const [kind, [words]] of Object.entries(SYMBOLS).filter(([kind]) => kinds.has(kind))) {
      byId("legend").append(html("li", {}, svg("svg", { width: 20, height: 20 }, symbol(kind, [10, 10])), words));
    }
  }

  layOut() {
    const { width, height } = byId("field").getBoundingClientRect();
    this.camera.resize(width, height);
    const across = this.camera.rulers(0).filter(([, x]) => x > 50 && x < width - 50);
    const up = this.camera.rulers(1).filter(([, y]) => y > 30 && y < height - 25);
    const [first, second] = this.camera.axes.map((axis) => (axis < this.run.dimension ? `${"xyz"[axis]} (m)` : ""));
    byId("grid").replaceChildren(
      path("rule", this.camera.rulers(0).map(([, x]) => `M${x} 0V${height}`).join("")),
      path("rule", this.camera.rulers(1).map(([, y]) => `M0 ${y}H${width}`).join("")),
      ...across.map(([value, x]) => label(x, height - 5, "middle", value)),
      ...up.map(([value, y]) => label(4, y - 3, "start", value)),
      label(width - 4, height - 5, "end", first),
      label(4, 13, "start", second),
    );
    byId("paths").replaceChildren(...this.paths("route", this.run.frames));
    this.show(this.index);
  }

  show(index) {
    this.index = index;
    byId("scene").replaceChildren(...this.scene(index));
    const links = this.run.frames[index].robots.reduce((sum, robot) => sum + (robot.links?.length ?? 0), 0);
    byId("scene").classList.toggle("crowded", links > 200);
  }

  /** Everything in a frame, from back to front. */
  scene(index) {
    const frame = this.run.frames[index];
    const past = this.run.frames.slice(Math.max(index - TRAIL_FRAMES, 0), index + 1);
    const robots = frame.robots.map((robot, i) => place(robot) && this.camera.pixel(place(robot), i));
    const points = frame.points.map((point) => point && this.camera.pixel(point));
    const ties = (kind, ends, others) => {
      const from = (robot, i) => [robot[ends] ?? []].flat().map((end) => [robots[i], others[end]]);
      return path(kind, frame.robots.flatMap(from).filter(([a, b]) => a && b).map(line).join(""));
    };
    return [
      ...frame.shapes.map((shape) => this.shape(shape)),
      ...(this.run.robots.length > MOST_TRAILS ? [] : this.paths("trail", past)),
      ties("link", "links", robots),
      ties("mended", "mended", robots),
      ties("marking", "marks", points),
      ...frame.points.flatMap((_, i) => (points[i] ? this.point(i, points[i]) : [])),
      ...frame.robots.flatMap((robot, i) => (robots[i] ? this.robot(robot, i, robots[i]) : [])),
    ];
  }

  /** Where each robot and point went in these frames. */
  paths(kind, frames) {
    const through = (role, placeIn, lane) => {
      const places = frames.map(placeIn);
      const pixels = (stretch) => line(stretch.map((i) => this.camera.pixel(places[i], lane)));
      return path(`${kind} of-${role}`, unbroken(places).map(pixels).join(""));
    };
    return [
      ...this.run.points.map(({ role }, i) => through(role, (frame) => frame.points[i])),
      ...this.run.robots.map((_, i) => tinted(i, through("robot", (frame) => place(frame.robots[i]), i))),
    ];
  }

  point(i, at) {
    const { role, name } = aboutPoint(this.run, i);
    return [filled(symbol(role, at), {}, [svg("title", {}, name)])];
  }

  robot(robot, i, at) {
    const { camera, run } = this;
    const kind = { dead: "dead", running: "robot" }[robot.state] ?? "holding";
    const parts = [];
    // Two robots are too near exactly when their discs overlap.
    if (run.separation) parts.push(path("separation", circle(at, (camera.scale * run.separation) / 2)));
    if (robot.post) parts.push(symbol("post", camera.pixel(robot.post, i)));
    if (robot.centre) parts.push(symbol("centre", camera.pixel(robot.centre, i)));
    if (robot.body && robot.waypoint) {
      const goal = camera.pixel(robot.waypoint, i);
      parts.push(path("waypoint", line([at, goal]) + circle(goal, 3)));
    }
    parts.push(filled(symbol(kind, at), {}, [svg("title", {}, run.robots[i])]));
    if (run.robots.length <= MOST_LABELS) {
      parts.push(svg("text", { class: "name", x: at[0] + 10, y: at[1] - 8 }, run.robots[i]));
    }
    return parts.map((part) => tinted(i, part));
  }

  /** A bound on the whole team is shaded outside. One on a single robot is only outlined. */
  shape(shape) {
    if (shape.corners) return path("keep-out", `${line(shape.corners.map((at) => this.camera.pixel(at)))}Z`);
    const outline = this.outline(shape);
    if (shape.kind === "keep_out") return path("keep-out", outline);
    if (shape.own || !outline) return path("own", outline);
    const everywhere = rectangle([-9, -9], [this.camera.width + 9, this.camera.height + 9]);
    return path("outside", everywhere + outline);
  }

  outline(shape) {
    const { camera, run } = this;
    if (shape.normal) return this.halfPlane(shape);
    if (shape.centre && run.dimension > 1) return circle(camera.pixel(shape.centre), shape.radius * camera.scale);
    const [min, max] = corners(shape);
    const [from, to] = [min.map((value) => value ?? -1e30), max.map((value) => value ?? 1e30)];
    const [[left, bottom], [right, top]] = [camera.pixel(from), camera.pixel(to)];
    const [x, y] = [camera.width, camera.height].map((size) => (value) => clamp(value, -5, size + 5));
    return run.dimension > 1
      ? rectangle([x(left), y(bottom)], [x(right), y(top)])
      : rectangle([x(left), -5], [x(right), camera.height + 5]);
  }

  /** The allowed side. In three dimensions, it is cut through the middle of the scene. */
  halfPlane({ point, normal }) {
    const { camera } = this;
    const [nx, ny] = camera.axes.map((axis) => normal[axis] ?? 0);
    const length = Math.hypot(nx, ny);
    if (length === 0) return "";
    const depth = normal.reduce((sum, value, axis) => sum + value * (camera.centre[axis] - point[axis]), 0);
    const far = camera.width + camera.height;
    const edge = clamp((-depth / length) * camera.scale, -far, far);
    const corner = (inward, along) => [
      camera.width / 2 + (inward * nx + along * ny) / length,
      camera.height / 2 - (inward * ny - along * nx) / length,
    ];
    return `${line([corner(edge, -far), corner(edge, far), corner(far, far), corner(far, -far)])}Z`;
  }
}
