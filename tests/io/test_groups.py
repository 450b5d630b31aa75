import pytest

import transdist
from transdist.io._groups import read_groups


@pytest.fixture
def groups_in(tmp_path):
    def read(text):
        (tmp_path / "g").write_text(text)
        notices = []
        return read_groups(tmp_path / "g", ["a", "b, c"], notices.append), notices

    return read


@pytest.mark.parametrize(
    "text",
    [
        "a\tX\nb, c\tY\n",
        'name,clade,note\na,X,1\n"b, c",Y\nother,Z\n',
        "My groups\n\nclade;name\nX;a\n;\nY;b, c\n",
        '"","group","name","notes"\n"1","X","a"\n"2","Y","b, c"\n',
        "\t1\ta\t\tX\n\t2\tb, c\t\tY\n",
    ],
)
def test_the_columns_are_found(groups_in, text):
    assert groups_in(text)[0] == {"a": "X", "b, c": "Y"}


def test_a_name_without_a_group_gets_a_notice(groups_in):
    assert groups_in("a\tX\n")[1][0].endswith("no group for 1 of the names: b, c.")


def test_two_groups_for_one_name_are_refused(groups_in):
    with pytest.raises(transdist.TransdistError, match="line 2: a is in both X and Y"):
        groups_in("a,X\na,Y\n")


def test_blanks_in_the_table_match_underscores_in_the_names(tmp_path):
    (tmp_path / "g").write_text("E coli,gut\nB subtilis,soil\n")
    found = read_groups(tmp_path / "g", ["E_coli", "B_subtilis"], pytest.fail)
    assert found == {"E_coli": "gut", "B_subtilis": "soil"}
