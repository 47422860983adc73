// One measure over time: the team's, with its band over the trials, and for some also each robot's.

const MARGIN = { left: 46, right: 10, top: 8, bottom: 18 };

const MOST_LINES = 24;

const between = (a, b) => (a && b ? Math.hypot(...a.map((value, axis) => value - b[axis])) : null);
/** What a plot shows of one robot, among those of its frame. */
const OF_A_ROBOT = {
  distance: (robot) => between(place(robot), robot.post),
  gap: (robot, all) => {
    const gaps = all.map((other) => (other === robot ? null : between(place(robot), place(other))));
    return gaps.reduce((least, gap) => (gap !== null && (least === null || gap < least) ? gap : least), null);
  },
};

class Plot {
  constructor(run, measure, seek) {
    Object.assign(this, { run, measure, time: 0 });
    const ofRobot = run.robots.length <= MOST_LINES && run.times.length && OF_A_ROBOT[measure.key];
    const series = (_, i) => run.frames.map(({ robots }) => ofRobot(robots[i], robots));
    this.lines = ofRobot ? run.robots.map(series) : [];
    this.limit = measure.key === "gap" ? run.separation : null;
    this.reading = html("output", {});
    this.chart = svg("svg", { role: "img", "aria-label": measure.title });
    this.cursor = path("cursor", "");
    const heading = html("h2", {}, `${measure.title} `, html("small", {}, measure.unit));
    const frame = html("div", { class: "frame" }, this.chart);
    const card = html("div", { class: "card plot" }, html("header", {}, heading, this.reading), frame);
    byId(measure.key in OF_A_ROBOT ? "plots" : "details").append(card);
    onDrag(this.chart, (event) => seek(((event.offsetX - MARGIN.left) / this.span) * run.duration));
    this.layOut();
    new ResizeObserver(() => this.layOut()).observe(this.chart);
  }

  x(time) {
    return MARGIN.left + (this.span * time) / (this.run.duration || 1);
  }

  layOut() {
    const { width, height } = this.chart.getBoundingClientRect();
    const { run, measure } = this;
    this.span = width - MARGIN.left - MARGIN.right;
    this.floor = height - MARGIN.bottom;
    const known = [...measure.low, ...measure.high].filter((value) => value !== null);
    const count = Math.max((this.floor - MARGIN.top) / 24, 2);
    const highest = this.lines.map((values) => Math.max(...values));
    const axis = measure.key in OF_A_ROBOT ? linearAxis([...known, ...highest, this.limit], count) : axisFor(known, count);
    const y = (value) => this.floor - (this.floor - MARGIN.top) * axis.share(value);
    const pixels = (values, stretch) => stretch.map((i) => [this.x(run.times[i]), y(values[i])]);
    const band = (stretch) => `${line([...pixels(measure.low, stretch), ...pixels(measure.high, stretch).reverse()])}Z`;
    const stretches = unbroken(measure.mean);
    const ofRobot = (values, robot) => {
      const points = (stretch) => line(stretch.map((i) => [this.x(run.frames[i].time), y(values[i])]));
      return tinted(robot, path("of-one", unbroken(values).map(points).join("")));
    };
    const times = ticks(0, run.duration, width / 70).filter((time) => this.x(time) < width - 16);
    this.chart.replaceChildren(
      path("rule", axis.marks.map((value) => `M${MARGIN.left} ${y(value)}h${this.span}`).join("")),
      ...axis.marks.map((value) => label(MARGIN.left - 6, y(value) + 4, "end", axis.words(value))),
      ...times.map((time) => label(this.x(time), height - 3, "middle", `${time} s`)),
      path("fault", run.faults.map((fault) => this.upright(fault.time)).join("")),
      run.trials > 1 ? path("band", stretches.map(band).join("")) : "",
      path(this.lines.length ? "curve behind" : "curve", stretches.map((stretch) => `${line(pixels(measure.mean, stretch))}h0`).join("")),
      ...this.lines.map(ofRobot),
      this.limit ? path("limit", `M${MARGIN.left} ${y(this.limit)}h${this.span}`) : "",
      known.length ? this.cursor : label(width / 2, height / 2, "middle", "Not measured in this run"),
    );
    this.show(this.time);
  }

  upright(time) {
    return `M${this.x(time)} ${MARGIN.top}V${this.floor}`;
  }

  show(time) {
    this.time = time;
    this.cursor.setAttribute("d", this.upright(time));
    // A point covers the steps up to its time. The start is not measured, as no robot chose it.
    const index = time > 0 ? this.run.times.findIndex((end) => end >= time) : -1;
    this.reading.value = figure(this.measure.mean[index] ?? null);
  }
}

/** A logarithmic axis where the values span decades and are not negative, else a linear one. */
function axisFor(values, count) {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const positive = values.filter((value) => value > 0);
  const smallest = Math.max(Math.min(...positive), most * 1e-16);
  if (least >= -1e-9 * most && most > 1e-9 && most > 300 * smallest && 2 * positive.length > values.length) {
    const [low, high] = [Math.floor(Math.log10(smallest)), Math.ceil(Math.log10(most))];
    return {
      share: (value) => (value > 0 ? Math.max(Math.log10(value) - low, 0) / (high - low) : 0),
      marks: ticks(low, high, count).filter(Number.isInteger).map((power) => 10 ** power),
      words: figure,
    };
  }
  return linearAxis(values, count);
}

function linearAxis(values, count) {
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  // Rounding errors are not blown up to fill the plot.
  const top = most - least > 1e-9 ? most : 1;
  return { share: (value) => (value - least) / (top - least), marks: ticks(least, top, count + 1), words: figure };
}
