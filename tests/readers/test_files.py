from tests.readers.samples import COLUMNS, saved
from windvitals.config.sources import ScadaSource
from windvitals.readers.formats.files import find_files


def found(folder, files, names):
    for name in names:
        saved(folder, "x", name)
    paths = find_files(ScadaSource(files=files, columns=COLUMNS), folder)
    return [path.relative_to(folder).as_posix() for path in paths]


def test_results_lock_files_and_hidden_files_are_never_input(tmp_path):
    names = ["d/b.xlsx", "a.csv", "d/~$b.xlsx", "d/.c.csv", "out/x.csv", "site.toml"]
    assert found(tmp_path / "site [1]", ["**/*", "a.csv"], names) == ["a.csv", "d/b.xlsx"]


def test_a_literal_path_wins_over_a_pattern(tmp_path):
    assert found(tmp_path, "x[1].csv", ["x[1].csv", "x1.csv"]) == ["x[1].csv"]


def test_absolute_patterns_folders_and_backslashes(tmp_path):
    files = [str(tmp_path / "a" / "*.csv"), "b", "c\\*.csv", "none/*.csv"]
    names = ["a/1.csv", "b/2.dat", "c/3.csv"]
    assert found(tmp_path, files, names) == names
