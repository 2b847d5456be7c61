import html
import json
import os
import re
import subprocess

import pytest

from solver import Case, FaresByStops, read_cases
from tests.support import LINE, PROGRAMS, SAMPLE, planted, tool
from verify import compare, write_html

# The first starts in a third of the others' time.
BROWSERS = "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"

DARK = "--blink-settings=preferredColorScheme=0"

# Loads the report in a frame as wide as a small phone, and writes down what the browser made of it.
PROBE = """<pre></pre><iframe src="report.html" width="360" height="700" onload="
  const page = this.contentDocument, root = page.documentElement;
  const style = element => this.contentWindow.getComputedStyle(element);
  const clipped = [...page.querySelectorAll('svg text, svg path')].filter(part => {
    const box = part.getBoundingClientRect(), frame = part.ownerSVGElement.getBoundingClientRect();
    return box.left < frame.left || box.right > frame.right || box.bottom > frame.bottom;
  });
  document.querySelector('pre').textContent = JSON.stringify({
    first: page.body.innerText.trim().split('\\n')[0],
    overflow: root.scrollWidth - root.clientWidth,
    clipped: clipped.length,
    paper: style(page.body).backgroundColor,
    labels: [...page.querySelectorAll('svg > text title')].map(title => title.textContent),
    dashes: [...page.querySelectorAll('.differs')].map(arc => style(arc).strokeDasharray),
    better: [...page.querySelectorAll('.better')].map(arc => style(arc).strokeDasharray),
    pictures: page.querySelectorAll('svg').length,
    active: page.querySelectorAll('script, img, link, iframe, [src], [onload]').length,
  });"></iframe>"""


def browse(folder, *flags):
    (folder / "probe.html").write_text(PROBE)
    command = [tool(*BROWSERS), "--headless", "--disable-gpu"]
    command += ["--disable-quic", "--no-first-run", "--disable-background-networking"]
    command += ["--disable-component-update", "--disable-sync", "--allow-file-access-from-files"]
    command += ["--disable-extensions", "--disable-component-extensions-with-background-pages"]
    command += ["--disable-default-apps", "--disable-software-rasterizer", "--in-process-gpu"]
    command += ["--no-sandbox"] if os.geteuid() == 0 else []
    command += [f"--user-data-dir={folder / 'profile'}", *flags, "--dump-dom"]
    url = (folder / "probe.html").as_uri()
    dom = subprocess.run([*command, url], capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.search(r"<pre>(.+?)</pre>", dom)[1]))
    assert (seen["overflow"], seen["clipped"], seen["active"]) == (0, 0, 0)
    return seen


def test_the_sample_by_day_and_by_night(cli, tmp_path):
    assert cli("compare", SAMPLE, "--html", "report.html").status == 0
    day, night = browse(tmp_path), browse(tmp_path, DARK)
    assert (day["first"][:7], day["pictures"], day["dashes"]) == ("✓ agree", 3, [])
    assert (day["paper"], night["paper"]) == ("rgb(255, 255, 255)", "rgb(17, 21, 26)")


def test_bart_marks_differences_without_colour(cli, tmp_path, shared, bart):
    cli("compare", shared / "transit/bart_2018-06_weekday.csv", *bart, "--html", "report.html")
    seen = browse(tmp_path)
    assert seen["first"].startswith("The proved loss is 7,527.90 USD, or 2.69% of")
    assert (len(set(seen["labels"])), seen["pictures"]) == (18, 2)
    assert set(seen["dashes"]) == {"6px, 4px"}
    assert set(seen["better"]) == {"none"}
    assert str(shared) not in (tmp_path / "report.html").read_text()


@pytest.mark.slow
def test_the_large_set_is_summarised(tmp_path, shared):
    comparison = compare(read_cases(shared / "codejam/large.in"), ["greedy", planted("honest")])
    write_html(comparison, tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 2 * 10**6
    assert browse(tmp_path)["pictures"] >= 20


def test_names_stay_text(tmp_path):
    names = ("<script>alert(1)</script>", '"><img src=x>', "{{ 7 * 7 }} &amp; " + "W" * 90)
    case = Case(3, [(1, 2, 1), (2, 3, 1)], FaresByStops((9, 1, 9)), names)
    write_html(compare([case]), tmp_path / "report.html", title=names[0], notes=names)
    assert tuple(browse(tmp_path)["labels"][:3]) == names


def test_the_page_is_self_contained(cli, tmp_path):
    cli("compare", *LINE, "--html", "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "500 riders counted" in page
    assert not re.search(r"https?:|url\(|@import|src=", page)


def test_a_case_with_no_answer_and_a_long_file_still_render(tmp_path):
    write_html(compare([Case(2, [(1, 2, 9)])] * 70, ["brute"]), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "? inconclusive" in page
    assert "70 are listed and 60 drawn" in page


def test_it_leads_with_who_is_right_and_gives_each_loss_once(cli, tmp_path):
    (tmp_path / "a.in").write_text("1  3 2  1 2 123456789  2 3 123456789")
    (tmp_path / "a.ans").write_text("Case #1: 5")
    options = "--model", planted("honest"), "--expect", "a.ans", "--html", "report.html"
    cli("compare", tmp_path / "a.in", *options)
    page = (tmp_path / "report.html").read_text()
    opening = page[page.index("<body>") : page.index('id="case-1"')]
    assert "Always right: greedy, flow, lp.</span>" in opening
    assert "An answer was wrong: planted.py:honest." in opening
    assert (opening.count(">123,456,789<"), opening.count(">WA<")) == (1, 1)
    assert "variables 4, constraints 4" in opening
    assert not re.search(f"0.000|{tmp_path}|{PROGRAMS}", page)


def test_a_survey_has_a_grid_a_chart_and_versions(cli, tmp_path):
    models = f"<img>={planted('honest')},plain-flow"
    cli("survey", "--models", models, "--sizes", "20,30", "--maps", 2, "--html", "report.html")
    seen, page = browse(tmp_path), (tmp_path / "report.html").read_text()
    assert seen["first"].startswith("✗ disagree: 1 of 2 models was right")
    assert page.count("<circle") == 2  # A model with no right answer has no time.
    assert re.search(r"networkx \d", page)


def test_a_run_by_a_column_has_a_chart_of_the_loss(cli, tmp_path):
    rows = "".join(f"{h},HAR,UNI,{h}\n{h},UNI,AIR,{h}\n" for h in (5, 10))
    (tmp_path / "a.csv").write_text(f"hour,from,to,riders\n{rows}5,OLD,MKT,1\n5,STA,OLD,1")
    (tmp_path / "fares.csv").write_text("0,0\n1+,2")
    options = "--fares", "fares.csv", "--by", "hour", "--html", "report.html"
    assert cli("compare", "a.csv", *LINE[1:3], *options).status == 0
    assert re.findall(r'<rect width="([\d.]+)%', (tmp_path / "report.html").read_text()) == [
        "50.0",
        "100.0",
    ]


def test_amounts_are_grouped_and_names_are_not(tmp_path):
    case = Case(3, [(1, 2, 1580), (2, 3, 1580)], FaresByStops((0, 200, 300), decimals=2))
    write_html(compare(case, {"run 20180": planted("honest")}), tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "run 20180 is wrong by 1,580.00" in page
    assert "the proved loss is 1,580.00, of an honest revenue of 6,320.00" in page
