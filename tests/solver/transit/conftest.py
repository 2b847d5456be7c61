import zipfile

import openpyxl
import pytest

from solver.transit import read_ridership
from tests.solver.transit.samples import BY_STOPS, LIST, STATIONS


@pytest.fixture
def read(tmp_path):
    """Reads three files that are given as text, bytes, a workbook, or a zip's members."""

    def save(name, content):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # ext4 writes a file to the disk at once if it is overwritten.
        if isinstance(content, dict):
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
                for member, text in content.items():
                    archive.writestr(f"feed/{member}", text)
        elif isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def read(riders=LIST, fares=BY_STOPS, line=STATIONS, **options):
        files = save("riders", riders), save("line", line), save("fares", fares)
        return read_ridership(*files, **options)

    return read
