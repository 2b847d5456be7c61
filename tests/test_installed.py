"""The product as a new user meets it: installed from a wheel, and run as the docs say.

The README, and every command's example, are run by a shell from the wheel. The other pages'
commands are run in this process, which spares each of them the import of the same libraries.
"""

import doctest
import fcntl
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import venv

import pytest

from tests.support import EXAMPLES, PACKAGES, PROGRAMS, ROOT, SAMPLE, Ran, missing, tool
from verify import compare
from verify.cli.dispatch import COMMANDS

pytestmark = pytest.mark.slow

README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def site_packages(environment):
    (folder,) = environment.glob("lib/*/site-packages")
    return folder


def install(source, environment):
    """Make an environment with a wheel of `source`, and only the dependencies from this one."""
    venv.create(environment, symlinks=True)
    (site_packages(environment) / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--quiet"]
    command = [environment / "bin/python", "-m", "pip", "install", "--ignore-installed"]
    subprocess.run([*command, source, *offline], check=True)
    return environment / "bin"


@pytest.fixture(scope="module")
def installed(folder_of_the_run):
    """Whichever of pytest's workers comes first installs it for them all."""
    link = folder_of_the_run / "bin"
    with open(folder_of_the_run / "install.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not link.exists():
            link.symlink_to(install(ROOT, folder_of_the_run / "env"))
    return link.resolve()


@pytest.fixture
def shell(installed, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    env = {**os.environ, "PATH": f"{installed}{os.pathsep}{os.environ['PATH']}"}
    # A reader has none of our pytest plugins, which are slow to load.
    env["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"

    def run(line):
        ran = subprocess.run(
            line, shell=True, cwd=tmp_path, env=env, capture_output=True, text=True
        )
        return Ran(ran.returncode, ran.stdout, ran.stderr)

    return run


@pytest.fixture
def quick_shell(shell, cli):
    """Runs a line in this process if it is one of our commands, and needs nothing of a shell."""

    def run(line):
        command, *words = shlex.split(line, comments=True)
        if command != "ticketswap" or re.search(r"[<>|&;$*?~()`]", line):
            return shell(line)
        return cli(*words)

    return run


def without_times(text):
    """Its words, apart from times, and from whatever depends on the terminal's width."""
    text = re.sub(r"\b\d[\d.,]*( ?m?s|x)\b", "TIME", text)
    return " ".join(re.sub(r"(?m)^-+$|\\$", "", text).split())


def shows(block, output):
    """A line of `...` stands for any lines."""
    pieces = (re.escape(without_times(piece)) for piece in re.split(r"(?m)^\.\.\.$", block))
    return re.fullmatch(".*".join(pieces), without_times(output))


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")], ids=lambda page: page.name)
def test_a_page_can_be_followed(page, shell, quick_shell, tmp_path):
    """Save its files, make its edits, run its `sh` blocks, and check the output under each."""
    run = shell if page == README else quick_shell
    output = None
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```|^#", page.read_text()):
        if language == "text" and output is not None:
            assert shows(block, output), (block, output)
        elif language == "python" and (name := re.match(r"# (\w+\.py)\n", block)):
            saved = tmp_path / name[1]
            saved.write_text(block)
        elif language == "diff":
            old, new = (line[1:] for line in block.splitlines())
            assert old in saved.read_text()
            saved.write_text(saved.read_text().replace(old, new))
        output = run_each(block, run) if language == "sh" else None


def run_each(block, run):
    """Gives the last output. A line says so if it does not exit with 0."""
    for line in block.replace("\\\n", "").splitlines():
        for word in re.findall("cbc|glp", line):
            tool({"glp": "glpsol"}.get(word, word))
        # However slow the machine is, shrinking must get as far as the page shows.
        ran = run(line.replace("ticketswap verify", "ticketswap verify --shrink-time 600"))
        status = re.search(r"# exits (\d)", line)
        assert ran.status == (int(status[1]) if status else 0), (line, ran.err)
        assert "Traceback" not in ran.err
    return ran.out


def test_the_wheel_has_every_file(installed):
    def files(folder):
        paths = (path for package in PACKAGES for path in (folder / package).rglob("*"))
        names = (path.relative_to(folder).as_posix() for path in paths)
        return {name for name in names if "__pycache__" not in name and "/." not in name}

    assert files(site_packages(installed.parent)) == files(ROOT)


def test_the_readme_shows_the_sample():
    assert SAMPLE.read_text() in blocks(README, "text")


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example_that_runs(command, shell, cli, tmp_path, monkeypatch):
    """It does so beside files that are named like the project's packages."""
    for name in PACKAGES:
        (tmp_path / f"{name}.py").write_text("raise RuntimeError('the user\\'s own file')")
    monkeypatch.setenv("COLUMNS", "80")
    said = cli(*command.split(), "--help").out
    assert max(map(len, said.splitlines())) <= 80
    examples = re.findall(r"(?m)^  (ticketswap .*)", said.replace("\\\n", ""))
    assert examples
    for line in examples:
        ran = shell(line)
        assert ran.status == (1 if re.search("first_come|--fares", line) else 0), ran.err


def test_documented_python(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = "\n".join(block for page in PAGES for block in blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, "docs", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0
    assert attempted > 10


@pytest.mark.parametrize(("name", "passes"), [("squares", True), ("any_matching", False)])
def test_the_documented_hypothesis_test_passes_over_just_what_is_faint(name, passes):
    imports, test = blocks(ROOT / "docs/api.md", "pycon")[-2:]
    text = imports.partition(">>> @settings")[0] + test.replace(
        "max_examples=25", "max_examples=15"
    )
    text = text.replace("examples/pulp_model.py:plan", f"{PROGRAMS / 'passes.py'}:{name}")
    text = text.replace("@settings(", "@settings(phases=['generate'], ")
    examples = doctest.DocTestParser().get_doctest(text, {"compare": compare}, "api", None, 0)
    failed, _ = doctest.DocTestRunner().run(examples, out=lambda _: None)
    assert (failed == 0) == passes


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors(target), (page.name, anchor)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text().lower())
    return [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_a_git_url_installs(tmp_path):
    tool("git")
    if not (ROOT / ".git").exists():
        missing("a git checkout of the project")
    command = [install(f"git+{ROOT.as_uri()}", tmp_path) / "ticketswap", "compare", "sample.in"]
    assert subprocess.run(command, cwd=EXAMPLES, capture_output=True).returncode == 0
