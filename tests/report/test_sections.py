"""An analysis's row in `analyses` and its folder are all that puts it in the report."""

import re
from importlib.resources import files

from tests.report.pages import changed, data, section, text, turbine_page, without_code
from tests.sites import query
from windvitals.report.page import render


def test_a_new_folder_and_row_appear_in_every_part(bird_report):
    assert "7 birds were seen." in section(bird_report, "summary")
    assert "Birds by turbine" in section(bird_report, "farm")
    assert data(bird_report, 'data-for="birds"')["birds"][:4] == [None, 3, 4, None]
    assert "Birds are counted by day." in section(bird_report, "quality")
    pages = (turbine_page(bird_report, n).split('id="turbine-details"')[0] + ">" for n in range(3))
    seen = [re.findall(r"Seen here: (.*)", text(page)) for page in pages]
    assert seen == [[], ["3 of <b>kite"], ["4 of crane"]]
    assert "<b>kite" not in bird_report


def test_an_analysis_without_a_folder_shows_nothing(demo_site, demo_report, tmp_path):
    rows = """
        INSERT INTO analyses BY NAME
        SELECT unnest(['bats', '../templates', '']) AS analysis, 0 AS position
    """
    is_same = render(changed(demo_site, tmp_path, rows)) == demo_report
    assert is_same


def test_the_table_decides_which_sections_appear_and_in_which_order(demo_site, tmp_path):
    rows = """
        DELETE FROM analyses WHERE analysis = 'losses';
        UPDATE analyses SET position = 0 WHERE analysis = 'farm';
    """
    html = without_code(render(changed(demo_site, tmp_path, rows, months=())))
    assert "Costliest alarms" not in html
    assert html.index("Control chart of the farm") < html.index("Health across the farm")


def test_no_section_is_lost_to_a_misspelt_name(demo_site):
    analyses = set(query(demo_site, "FROM analyses").analysis)
    known = {"summary.html", "farm.html", "turbine.html", "quality.html", "charts.js", "style.css"}
    known |= {"headline.html", "details.html"}
    folders = list((files("windvitals.report") / "sections").iterdir())
    sources = "".join(file.read_text("utf-8") for folder in folders for file in folder.iterdir())
    for folder in folders:
        assert folder.name in analyses
        for name in {file.name for file in folder.iterdir()} - known:
            assert f'include "{folder.name}/{name}"' in sources
