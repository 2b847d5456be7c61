"""The product as a new user meets it: installed from a wheel, and run as the docs say."""

import doctest
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support import EXAMPLES, ROOT, missing, tool
from verify.cli.dispatch import COMMANDS

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def pip(*words):
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--quiet"]
    subprocess.run([sys.executable, "-m", "pip", *words, *offline], check=True)


def install(source, folder):
    """An environment with the project from `source`, and only the dependencies from this one."""
    pip("wheel", source, "--wheel-dir", folder)
    venv.create(folder / "env")
    pip("--python", folder / "env/bin/python", "install", *folder.glob("*.whl"))
    (packages,) = folder.glob("env/lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "env/bin"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    return install(ROOT, tmp_path_factory.mktemp("wheel"))


@pytest.fixture
def shell(installed, tmp_path):
    """Run a command in a folder whose own files are named like the project's packages."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    for name in ("solver", "models", "verify"):
        (tmp_path / f"{name}.py").write_text("raise RuntimeError('the user\\'s own file')")
    env = {**os.environ, "PATH": f"{installed}{os.pathsep}{os.environ['PATH']}"}
    return lambda line: subprocess.run(
        line, shell=True, cwd=tmp_path, env=env, capture_output=True, text=True
    )


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "sh")], ids=lambda page: page.name)
def test_documented_commands(page, shell):
    """Blocks marked `sh` are the quick ones. A line says so if it does not exit with 0."""
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        for word in re.findall("cbc|glp", line):
            tool({"glp": "glpsol"}.get(word, word))
        ran, status = shell(line), re.search(r"# exits (\d)", line)
        assert ran.returncode == (int(status[1]) if status else 0), (line, ran.stderr)
        assert "Traceback" not in ran.stderr


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_an_example_that_runs(command, shell):
    examples = re.findall(r"(?m)^  (ticketswap .*)", shell(f"ticketswap {command} --help").stdout)
    assert examples
    for line in examples:
        ran = shell(line)
        assert ran.returncode == (1 if re.search("faulty|--fares", line) else 0), ran.stderr


def test_documented_python(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text = "\n".join(block for page in PAGES for block in blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, "docs", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert failed == 0
    assert attempted > 10


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


def test_a_git_url_installs(tmp_path):
    if not (ROOT / ".git").exists():
        missing("a git checkout of the project")
    command = [install(f"git+{ROOT.as_uri()}", tmp_path) / "ticketswap", "compare", "sample.in"]
    assert subprocess.run(command, cwd=EXAMPLES, capture_output=True).returncode == 0
