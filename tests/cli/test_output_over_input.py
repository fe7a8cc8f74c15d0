import shutil

import pytest
from depot_fixtures import solved
from depots import EXAMPLES, HORIZON, write_depot

import bdrp_tools
from bdrp_tools.exchange.files import bundle_bytes
from bdrp_tools.readers.template import write_template
from bdrp_tools.support.errors import InputError

ROSTER = "driver,date,duty\nAnn,2027-01-04,E\n"
LEAVE = "driver,from,to\nAnn,2027-01-09,2027-01-09\n"


@pytest.fixture(autouse=True)
def office(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_depot(tmp_path / "depot", HORIZON + '[leave]\nfile = "../hr/away.csv"\n')
    write_template(tmp_path / "book.xlsx")
    shutil.copytree(EXAMPLES / "tods", tmp_path / "tods")
    (tmp_path / "hr").mkdir()
    for name, text in {"hr/away.csv": LEAVE, "hr/other.csv": LEAVE, "own.csv": ROSTER}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "link.csv").hardlink_to(tmp_path / "depot/duties.csv")
    (tmp_path / "roster.parquet").write_bytes(bundle_bytes(solved().bundle))


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "report depot -o depot/duties.csv",
        "report depot -o link.csv",
        "report depot/instance.toml --format text -o depot/instance.toml",
        "report depot -o depot/requests.csv",  # it would be read next time
        "report depot --roster own.csv -o own.csv",
        "report depot --set leave.file=../hr/other.csv -o hr/other.csv",
        "report book.xlsx -o book.xlsx",
        "report tods -o tods/feed/run_events.txt",
        "report roster.parquet -o book.xlsx",
        "report roster.parquet -o hr/away.csv",
        "report - -o depot/drivers.csv",
        "solve depot -o hr/away.csv",
        "solve depot --repair own.csv --from 2027-01-05 -o own.csv",
        "solve book.xlsx -o book.xlsx",
        "parse depot --previous own.csv -o own.csv",
        "parse depot -o depot/../depot/drivers.csv",
        "rota roster.parquet --pattern own.csv -o own.csv",
        "rota - -o depot/duties.csv",
        "cg roster.parquet --lp-out depot/duties.csv",
    ],
)
def test_no_command_writes_over_an_input(bdrp, tmp_path, command):
    before = files(tmp_path)
    done = bdrp(*command.split())
    assert done.status == 2 and "cannot write" in done.err and "Name another file" in done.err
    assert files(tmp_path) == before


@pytest.mark.parametrize("file", ["depot/duties.csv", "hr/away.csv", "book.xlsx"])
def test_nor_does_the_api(tmp_path, file):
    before = files(tmp_path)
    with pytest.raises(InputError, match="cannot write"):
        bdrp_tools.write(bdrp_tools.parse("depot"), file)
    assert files(tmp_path) == before


@pytest.mark.parametrize("output", ["depot/roster.csv", "depot/roster.xlsx", "hr/other.csv"])
def test_a_report_beside_the_inputs_may_be_written_again(bdrp, output):
    assert [bdrp("report", "depot", "--roster", "own.csv", "-o", output).status for _ in range(2)] == [0, 0]
