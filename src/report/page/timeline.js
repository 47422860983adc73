// A row for the faults, for each robot's holds, and for each intruder's time unguarded.

const MOST_ROWS = 12;

class Timeline {
  constructor(run, seek) {
    this.run = run;
    const bar = (kind, from, to, title) =>
      html("i", { class: kind, title, style: `left: ${this.share(from)}; width: ${this.share(to - from)}` });
    const row = (name, bars, style = "") => {
      const lane = html("div", { class: "lane", style }, ...bars);
      onDrag(lane, (event) => seek(((event.clientX - lane.getBoundingClientRect().x) / lane.clientWidth) * run.duration));
      return [html("span", { title: name }, name), lane];
    };
    const spanRow = (key) => {
      const name = run.robots[key] ?? key;
      const words = (span) => `${name} ${span.words} (${seconds(span.from)} to ${seconds(span.to)})`;
      const bars = run.spans.filter((span) => span.row === key).map((span) => bar(span.kind, span.from, span.to, words(span)));
      return row(name, bars, typeof key === "number" ? tint(key) : "");
    };

    // A large team shows only the robots that have something to show.
    const troubled = (type) => [...new Set(run.spans.map((span) => span.row).filter((key) => typeof key === type))];
    const robots = run.robots.length <= MOST_ROWS ? run.robots.map((_, i) => i) : troubled("number");
    const intruders = troubled("string").sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    const hidden = [robots, intruders].reduce((sum, keys) => sum + Math.max(keys.length - MOST_ROWS, 0), 0);
    const faults = run.faults.map((fault) => bar("fault", fault.time, fault.time, fault.words));
    const marks = ticks(0, run.duration, Math.max(innerWidth / 150, 4)).filter((time) => time < 0.96 * run.duration);
    byId("lanes").append(
      ...(faults.length ? row("faults", faults) : []),
      ...[robots, intruders].flatMap((keys) => keys.slice(0, MOST_ROWS).flatMap(spanRow)),
      html("span", {}, hidden ? `and ${hidden} more` : ""),
      html("div", { class: "axis" }, ...marks.map((time) => html("b", { style: `left: ${this.share(time)}` }, `${time} s`))),
    );
  }

  share(time) {
    return `${(100 * time) / (this.run.duration || 1)}%`;
  }

  show(time) {
    byId("lanes").style.setProperty("--now", this.share(time));
  }
}
