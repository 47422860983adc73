// One measure over time, with its band over the trials.

const MARGIN = { left: 46, right: 10, top: 8, bottom: 18 };

class Plot {
  constructor(run, measure, seek) {
    Object.assign(this, { run, measure, time: 0 });
    this.reading = html("output", {});
    this.chart = svg("svg", { role: "img", "aria-label": measure.title });
    this.cursor = path("cursor", "");
    const heading = html("h2", {}, `${measure.title} `, html("small", {}, measure.unit));
    const frame = html("div", { class: "frame" }, this.chart);
    byId("plots").append(html("div", { class: "card plot" }, html("header", {}, heading, this.reading), frame));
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
    const axis = axisFor(known, Math.max((this.floor - MARGIN.top) / 24, 2));
    const y = (value) => this.floor - (this.floor - MARGIN.top) * axis.share(value);
    const pixels = (values, stretch) => stretch.map((i) => [this.x(run.times[i]), y(values[i])]);
    const band = (stretch) => `${line([...pixels(measure.low, stretch), ...pixels(measure.high, stretch).reverse()])}Z`;
    const stretches = unbroken(measure.mean);
    const seconds = ticks(0, run.duration, width / 70).filter((time) => this.x(time) < width - 16);
    this.chart.replaceChildren(
      path("rule", axis.marks.map((value) => `M${MARGIN.left} ${y(value)}h${this.span}`).join("")),
      ...axis.marks.map((value) => label(MARGIN.left - 6, y(value) + 4, "end", axis.words(value))),
      ...seconds.map((time) => label(this.x(time), height - 3, "middle", `${time} s`)),
      path("fault", run.faults.map((fault) => this.upright(fault.time)).join("")),
      run.trials > 1 ? path("band", stretches.map(band).join("")) : "",
      path("curve", stretches.map((stretch) => `${line(pixels(measure.mean, stretch))}h0`).join("")),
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

/** The runs of indices at which there is a value. */
function unbroken(values) {
  const stretches = [[]];
  values.forEach((value, i) => (value === null ? stretches.push([]) : stretches.at(-1).push(i)));
  return stretches.filter((stretch) => stretch.length);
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
  // Rounding errors are not blown up to fill the plot.
  const top = most - least > 1e-9 ? most : 1;
  return { share: (value) => (value - least) / (top - least), marks: ticks(least, top, count + 1), words: figure };
}
