"""The HTML report, as headless Chromium shows it."""

import csv
import json
import math
import os
import shutil
import subprocess
from pathlib import Path

import pytest

playwright = pytest.importorskip("playwright.sync_api")

CORDON = Path(os.environ.get("CORDON_BIN", Path(__file__).parents[2] / "target/debug/cordon")).resolve()


def team(place=lambda x, y: [x, y], names="abcde", **keys):
    """Five robots round a target, each facing an intruder. `place` puts a point of the plan on the map."""

    def robot(index, name):
        x, y = math.cos(index * math.tau / 5), math.sin(index * math.tau / 5)
        path = [[0, *place(8 * x, 8 * y)], [10, *place(6 * x + y, 6 * y - x)]]
        return {"name": name, "start": place(2 * x, 2 * y), "intruder": {"path": path}}

    return {"duration": 10, "target": place(0, 0), "robots": [robot(*it) for it in enumerate(names)], **keys}


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("needs Chromium")
    with playwright.sync_playwright() as driver:
        # No name resolves, so the browser's own services cannot leave the machine either.
        browser = driver.chromium.launch(
            executable_path=chromium, args=["--host-resolver-rules=MAP * ~NOTFOUND"]
        )
        yield browser
        browser.close()


@pytest.fixture
def report(browser, tmp_path):
    """Every test also shows that the page raises no error and loads nothing but itself."""
    page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
    page.set_default_timeout(120_000)
    trouble = []
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("request", lambda request: request.url.endswith("/run.html") or trouble.append(request.url))
    yield Report(page, tmp_path)
    page.close()
    assert trouble == []


class Report:
    def __init__(self, page, folder):
        self.page, self.folder, self.file = page, folder, folder / "run.html"

    def cordon(self, *arguments):
        return subprocess.run(
            [CORDON, *arguments], cwd=self.folder, capture_output=True, text=True, timeout=900
        )

    def open(self, *arguments, status=0):
        done = self.cordon(*arguments, "--json", "--report", self.file)
        assert done.returncode == status, done.stderr
        self.page.goto(self.file.as_uri())
        return json.loads(done.stdout)

    def simulate(self, scenario, *flags, status=0):
        (self.folder / "team.yaml").write_text(json.dumps(scenario))
        return self.open("sim", "team.yaml", *flags, status=status)

    def scrub(self, step):
        self.page.locator("#scrub").fill(str(step))

    def to_end(self):
        self.page.locator("#scrub").press("End")

    def clock(self):
        return float(self.page.text_content("#clock").removesuffix(" s"))

    def column(self, number):
        return self.page.locator(f"#robots td:nth-child({number})").all_text_contents()

    def waypoints(self):
        return [[float(value) for value in cell.split(", ")] for cell in self.column(5)]

    def boxes(self, kind):
        """The middle and the width, in pixels, of each thing of this kind on the field."""
        measure = (
            "all => all.map(it => it.getBBox()).map(b => [b.x + b.width / 2, b.y + b.height / 2, b.width])"
        )
        return self.page.locator(f"#scene .{kind}").evaluate_all(measure)

    def lines(self, kind):
        return self.page.get_attribute(f"#scene .{kind}", "d").count("M")


def test_it_plays_pauses_and_stops_at_the_end(report):
    report.simulate(team())
    page, start = report.page, report.boxes("robot")
    page.select_option("#speed", "0.25")
    page.click("#play")
    page.locator("#clock", has_not_text="0.00 s").wait_for()
    page.get_by_role("button", name="Pause").click()
    paused = report.clock()
    page.wait_for_timeout(500)
    assert report.clock() == paused > 0
    assert report.boxes("robot") != start

    page.select_option("#speed", "10")
    page.click("#play")
    page.locator("#clock", has_text="10.00 s").wait_for()
    assert page.text_content("#play") == "Play"


@pytest.mark.parametrize(
    "place",
    [
        lambda x, y: [x, y],
        lambda x, y: [x + 500_000, y + 5_400_000],
        lambda x, y: [x + y / 2],
        lambda x, y: [x, y, x * y / 9],
    ],
    ids=["2-D", "UTM", "1-D", "3-D"],
)
def test_scrubbing_shows_the_traced_waypoints_to_scale(report, place):
    report.simulate(team(place), "--trace", "trace.csv")
    axes = "xyz"[: len(place(0, 0))]
    with open(report.folder / "trace.csv") as trace:
        traced = [[float(row[axis]) for axis in axes] for row in csv.DictReader(trace) if row["step"] == "77"]
    report.scrub(77)
    assert report.clock() == 3.85
    assert report.waypoints() == [pytest.approx(point, abs=6e-4, rel=0) for point in traced]

    def assert_drawn(across, up):
        pixels = report.boxes("robot")
        scale = (pixels[2][0] - pixels[0][0]) / (traced[2][across] - traced[0][across])
        assert scale > 10
        for (x, y, _), point in zip(pixels, traced, strict=True):
            assert x - pixels[0][0] == pytest.approx(scale * (point[across] - traced[0][across]), abs=0.5)
            if up < len(axes):
                assert pixels[0][1] - y == pytest.approx(scale * (point[up] - traced[0][up]), abs=0.5)

    assert_drawn(0, 1)
    if len(axes) == 3:
        report.page.get_by_role("button", name="y–z").click()
        assert_drawn(1, 2)


def test_a_death_a_mended_link_and_a_takeover_are_shown(report):
    scenario = team(graph={"shape": "ring", "mend": True}, safety={"separation": 0.5}, bodies={})
    scenario["intruders"] = [robot.pop("intruder") for robot in scenario["robots"]][:4]
    scenario["faults"] = [{"at": 4, "kill": "b"}]
    scenario["constraints"] = [{"keep_out": {"centre": [-5, 0], "radius": 1}}]
    result = report.simulate(scenario)
    report.scrub(70)
    assert (report.lines("link"), report.lines("mended"), report.boxes("dead")) == (10, 0, [])

    report.page.get_by_role("button", name="b is killed").click()
    assert report.column(2)[1] == "dead"
    report.to_end()
    assert (report.lines("link"), report.lines("mended"), report.lines("marking")) == (6, 2, 4)
    assert len(report.boxes("dead")) == 1
    assert report.column(3) == [
        f"intruder {result['marks'][name]}" if name != "b" else "–" for name in "abcde"
    ]
    assert report.boxes("keep-out")[0][2] == pytest.approx(4 * report.boxes("separation")[0][2], rel=0.01)


def test_what_a_constraint_forbids_is_shaded(report):
    constraints = [
        {"half_space": {"point": [5, 5], "normal": [-1, -2]}},
        {"box": {"min": [-9, -9], "max": [7, 6]}},
        {"ball": {"centre": [-1, 0], "radius": 8.5}},
    ]
    scenario = team(constraints=constraints)
    report.simulate(scenario)
    shaded = "(all, [x, y]) => all.map(it => it.isPointInFill(new DOMPoint(x, y)))"
    for robot, pixel in zip(scenario["robots"], report.boxes("intruder"), strict=True):
        _, x, y = robot["intruder"]["path"][0]
        forbidden = [x + 2 * y > 15, x > 7 or y > 6, math.hypot(x + 1, y) > 8.5]
        assert report.page.locator("#scene .outside").evaluate_all(shaded, pixel) == forbidden


def test_the_plots_follow_the_run_and_have_a_band_over_trials(report):
    scenario = team(network={"loss": 0.5})
    result = report.simulate(scenario)
    assert (report.page.locator(".curve").count(), report.page.locator(".band").count()) == (5, 0)
    report.to_end()
    distance = report.page.locator(".plot", has_text="Distance from the post")
    assert float(distance.locator("output").text_content()) == pytest.approx(
        result["final_distance"], rel=6e-3
    )
    distance.locator("svg").click()
    assert 3 < report.clock() < 6

    report.simulate(scenario, "--trials", "4")
    assert report.page.locator(".band").count() == 5


def test_the_figures_lead_and_each_robot_keeps_its_colour(report):
    result = report.simulate(team())
    page = report.page
    figures = dict(
        zip(*(page.locator(f"#answer {tag}").all_text_contents() for tag in ("dt", "b")), strict=True)
    )
    assert float(figures["guarded"].removesuffix("%")) == pytest.approx(
        100 * result["guarded_share"], abs=0.1
    )
    assert float(figures["least gap"].removesuffix(" m")) == pytest.approx(result["min_body_gap"], abs=0.005)

    def colours(selector, part):
        return page.locator(selector).evaluate_all(f"all => all.map(it => getComputedStyle(it).{part})")

    robots = colours("#scene .robot", "fill")
    assert len(set(robots)) == 5
    assert colours("#paths .of-robot", "stroke") == robots
    assert colours(".of-one", "stroke") == 2 * robots

    # Still at the start, a path already leads to where the robot ends.
    last = "all => all.map(it => it.getPointAtLength(it.getTotalLength())).map(it => [it.x, it.y])"
    ends = page.locator("#paths .of-robot").evaluate_all(last)
    report.to_end()
    assert ends == [pytest.approx(box[:2], abs=0.2) for box in report.boxes("robot")]


def test_the_time_line_shows_holds_deaths_and_faults(report):
    scenario = team(faults=[{"at": 4, "kill": "b"}, {"at": 7, "restart": "b"}])
    scenario["robots"][0]["intruder"]["present"] = [2, 99]
    report.simulate(scenario)
    titles = report.page.locator("#lanes i").evaluate_all("all => all.map(it => it.title)")
    assert titles[:4] == [
        "b is killed",
        "b restarts",
        "a holds: waiting for a first pose on /a/intruder/pose (0 s to 2 s)",
        "b is dead (3.95 s to 6.95 s)",
    ]
    assert "b.intruder is unguarded (3.95 s to 6.95 s)" in titles
    report.page.locator("#lanes .dead").click()
    assert report.clock() == pytest.approx(5.45, abs=0.1)


def test_it_fits_a_phone(report):
    report.page.set_viewport_size({"width": 360, "height": 740})
    report.simulate(team(names=[letter * 40 for letter in "abcde"], faults=[{"at": 4, "kill": "b" * 40}]))
    assert report.page.evaluate("document.documentElement.scrollWidth") == 360
    for part in ["#field", "#scrub", ".plot svg"]:
        assert report.page.locator(part).first.bounding_box()["width"] > 300


def test_the_field_moves_zooms_and_comes_back(report):
    report.simulate(team())
    page, start = report.page, report.boxes("robot")
    page.mouse.move(300, 400)
    page.mouse.down()
    page.mouse.move(340, 420)
    page.mouse.up()
    assert report.boxes("robot")[0][:2] == pytest.approx([start[0][0] + 40, start[0][1] + 20], abs=0.5)

    page.dispatch_event("#field", "wheel", {"ctrlKey": True, "deltaY": -30})
    zoomed = report.boxes("robot")
    assert zoomed[0][0] - zoomed[2][0] > 1.2 * (start[0][0] - start[2][0])
    page.dblclick("#field")
    assert report.boxes("robot") == start


def test_names_stay_text(report):
    names = [
        "</script><h1>x",
        "<img src=x onerror=alert(1)>",
        "<!--<script>",
        "\"'&amp;\\ ${x}",
        "/* style */ ロボ",
    ]
    report.simulate(team(names=names, faults=[{"at": 9, "cut": names[:2]}]))
    assert report.column(1) == report.page.locator("#scene .name").all_text_contents() == names
    assert f"{names[0]} and {names[1]}" in report.page.text_content("#faults")
    assert [report.page.locator(tag).count() for tag in ("h1", "img", "script")] == [1, 0, 2]


@pytest.mark.parametrize(("robots", "steps"), [(3, 200_001), (2000, 301)])
def test_it_stays_under_10_mb_and_ends_where_the_run_did(report, robots, steps):
    region = {"min": [0, 0], "max": [50, 50]}
    recipe = {"count": robots, "start": region, "intruder": {"centre": region, "radius": 2}}
    result = report.simulate({"target": [25, 25], "robots": recipe}, "--steps", str(steps))
    assert report.file.stat().st_size < 10_000_000
    assert "one step in" in report.page.text_content("#notes")
    report.to_end()
    assert report.clock() == steps / 20
    assert report.waypoints()[0] == pytest.approx(result["final"]["robot_1"], abs=6e-4)


@pytest.mark.parametrize("flags", [["--steps", "0"], ["--no-regret"]])
def test_a_run_without_measures_says_so(report, flags):
    report.simulate(team(), *flags)
    assert report.page.get_by_text("Not measured in this run").count() == 5
    assert len(report.boxes("robot")) == 5


def test_a_failed_run_has_a_report_that_says_why(report):
    report.simulate(team(algorithm={"step": 50}), status=1)
    report.to_end()
    assert len(report.boxes("holding")) == 5
    assert "diverge" in report.column(2)[0]


@pytest.mark.parametrize("detected", [False, True])
def test_a_replay_has_a_report(report, detected):
    scenario = team()
    if detected:
        scenario |= {"detections": {}, "intruders": [robot.pop("intruder") for robot in scenario["robots"]]}
    report.simulate(scenario, "--record", "bag")
    result = report.open("replay", "bag", "--scenario", "team.yaml")
    report.to_end()
    assert (len(report.boxes("intruder")), report.lines("marking")) == (5, 5)
    assert report.waypoints() == [pytest.approx(point, abs=6e-4) for point in result["final"].values()]


@pytest.mark.parametrize("path", ["team.yaml", "ball.csv", "trace.csv", "no/such/folder.html", "."])
def test_a_bad_path_is_refused_before_the_run(report, path):
    scenario = team(target={"csv": {"file": "ball.csv", "time": "t"}})
    inputs = {"team.yaml": json.dumps(scenario), "ball.csv": "t,x,y\n0,0,0\n"}
    for name, text in inputs.items():
        (report.folder / name).write_text(text)
    done = report.cordon("sim", "team.yaml", "--trace", "trace.csv", "--report", path)
    assert (done.returncode, done.stdout) == (2, "")
    assert path in done.stderr
    assert {name: (report.folder / name).read_text() for name in inputs} == inputs
