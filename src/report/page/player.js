// Fills the page and keeps all its parts at one time.

class Player {
  constructor(run) {
    Object.assign(this, { run, times: run.frames.map((frame) => frame.time), time: 0, request: null });
    const seek = (time) => this.seek(time);
    this.field = new Field(run);
    this.plots = run.measures.map((measure) => new Plot(run, measure, seek));
    this.timeline = new Timeline(run, seek);
    this.faults = run.faults.map((fault) => {
      const button = html("button", {}, html("b", {}, seconds(fault.time)), fault.words);
      // The first frame that shows what the fault did.
      button.onclick = () => seek(this.times.find((time) => time > fault.time) ?? run.duration);
      byId("faults").append(html("li", {}, button));
      byId("ticks").append(html("i", { title: fault.words, style: `left: ${(100 * fault.time) / run.duration}%` }));
      return button;
    });
    if (!run.faults.length) byId("faults").append(html("li", {}, "None."));

    // At first, play in real time unless that would take more than a minute and a half.
    const usual = run.duration > 90 ? ticks(0, run.duration, 90)[1] : 1;
    const speeds = [0.25, 0.5, 1, 2, 5, 10].map((factor) => factor * usual);
    byId("speed").append(...speeds.map((speed) => new Option(`${speed}×`, speed, false, speed === usual)));
    byId("scrub").max = this.times.length - 1;
    byId("scrub").oninput = (event) => seek(this.times[event.target.value]);
    byId("play").onclick = () => this.toggle();
    document.addEventListener("keydown", (event) => {
      if (event.key !== " " || event.target.matches("button, select")) return;
      event.preventDefault();
      this.toggle();
    });
    seek(0);
  }

  toggle() {
    if (this.request === null) {
      if (this.time >= this.run.duration) this.seek(0);
      this.request = requestAnimationFrame((now) => this.advance(now, now));
    } else {
      cancelAnimationFrame(this.request);
      this.request = null;
    }
    byId("play").textContent = this.request === null ? "Play" : "Pause";
  }

  advance(before, now) {
    // A hidden tab gets no frames, and should not leap ahead on its return.
    this.seek(this.time + Math.min((now - before) / 1000, 0.25) * byId("speed").value);
    if (this.time >= this.run.duration) this.toggle();
    else this.request = requestAnimationFrame((next) => this.advance(now, next));
  }

  seek(time) {
    this.time = clamp(time, 0, this.run.duration);
    const index = this.times.findLastIndex((start) => start <= this.time);
    if (index === this.index) return;
    this.index = index;
    const frame = this.run.frames[index];
    byId("scrub").value = index;
    byId("clock").value = `${frame.time.toFixed(2)} s`;
    this.field.show(index);
    this.plots.forEach((plot) => plot.show(frame.time));
    this.timeline.show(frame.time);
    this.faults.forEach((button, i) => button.classList.toggle("later", this.run.faults[i].time > frame.time));
    byId("robots").replaceChildren(...frame.robots.map((robot, i) => robotRow(this.run, robot, i)));
  }
}

function robotRow(run, robot, i) {
  const marks = robot.marks === undefined ? "–" : aboutPoint(run, robot.marks).name;
  const waypoint = robot.waypoint?.map((value, axis) => (value + run.origin[axis]).toFixed(3)).join(", ");
  const cells = [run.robots[i], robot.state, marks, robot.degree, waypoint ?? "–"];
  const row = html("tr", { class: robot.state === "dead" ? "dead" : "" }, ...cells.map((cell) => html("td", {}, cell)));
  return tinted(i, row);
}

function introduce(run) {
  document.title = `${run.title} – Cordon`;
  byId("title").append(run.title);
  for (const [name, value] of run.facts) {
    const words = Number.isSafeInteger(value) ? value.toLocaleString("en") : figure(value);
    byId("facts").append(html("div", {}, html("dt", {}, name), html("dd", {}, words)));
  }
  for (const { label, value, detail, notes } of run.answer) {
    const lines = [detail, ...notes].map((words) => html("small", { title: words }, words));
    byId("answer").append(html("div", { class: "card" }, html("dt", {}, label), html("dd", {}, html("b", {}, value), ...lines)));
  }
  if (run.robots.length <= MOST_LINES) {
    byId("key").append(...run.robots.map((name, i) => tinted(i, html("li", {}, name))));
  }
  const help = "Drag the field to move it, zoom with Ctrl and the wheel, and double-click to see it all.";
  byId("notes").append([...run.notes, help].join(" "));
}

const [run, ...frames] = JSON.parse(byId("run").textContent);
run.frames = frames;
introduce(run);
new Player(run);
