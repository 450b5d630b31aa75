"""What a test can tell of a figure: its text, its size, and that nothing collides or is cut."""

import random
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread

import transdist
from tests.synthetic import AWKWARD_NAMES, dna, family, ladder_text
from transdist.api._conversion import to_tree_node
from transdist.figures._options import LAYOUTS
from transdist.io.trees._files import parse_tree
from transdist.scripts._order import in_source_order

AWKWARD = dict(zip(AWKWARD_NAMES, family(0, 8).values(), strict=True))


def texts_in(path):
    return [element.text for element in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.fixture(scope="module")
def example_tree():
    return transdist.tree(transdist.example(), bootstrap=50, midpoint=True)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_names_and_groups_stay_text(layout, tmp_path):
    groups = dict.fromkeys(AWKWARD, "$g$ <i>")
    transdist.draw_tree(transdist.tree(AWKWARD), tmp_path / "t.svg", layout=layout, groups=groups)
    assert {*AWKWARD, "$g$ <i>"} <= set(texts_in(tmp_path / "t.svg"))


def test_only_support_from_the_threshold_is_drawn(tmp_path):
    tree = to_tree_node(parse_tree("((a:1,b:1)69:1,(c:1,d:1)70:1,e:1);", "t", pytest.fail))
    transdist.draw_tree(tree, tmp_path / "t.svg", min_support=70)
    assert {"69", "70"} & set(texts_in(tmp_path / "t.svg")) == {"70"}


def test_the_page_grows_with_the_leaves(tmp_path):
    heights = []
    for leaves in (20, 200):
        transdist.draw_tree(
            to_tree_node(parse_tree(ladder_text(leaves), "t", print)), tmp_path / "t.png"
        )
        heights.append(len(imread(tmp_path / "t.png")))
    assert heights[1] > 7 * heights[0]


def test_a_pdf_embeds_a_real_font_and_is_the_same_each_time(example_tree, tmp_path):
    for name in ("a.pdf", "b.pdf"):
        transdist.draw_tree(example_tree, tmp_path / name)
    content = (tmp_path / "a.pdf").read_bytes()
    assert b"/FontFile2" in content
    assert content == (tmp_path / "b.pdf").read_bytes()


def test_the_heat_map_follows_the_tree(tmp_path):
    tree = transdist.tree(AWKWARD, midpoint=True)
    transdist.draw_heatmap(transdist.distances(AWKWARD), tmp_path / "h.svg", tree=tree)
    names = [text for text in texts_in(tmp_path / "h.svg") if text in AWKWARD]
    leaves = [leaf.name for leaf in tree.tips()]
    assert names[::2] == leaves
    assert names[1::2] == leaves


@pytest.mark.parametrize("related", [True, False])
def test_the_pictures_of_a_pair_name_it(related, tmp_path):
    letters = AWKWARD["<b>"] if related else "A" * 30
    pair = transdist.Record("$x$", AWKWARD["$x$"]), transdist.Record("<b>", letters)
    transdist.draw_script(transdist.script(*pair), tmp_path / "ribbons.svg")
    transdist.draw_dotplot(*pair, tmp_path / "dots.svg")
    for name in ("ribbons.svg", "dots.svg"):
        assert f"Target: <b> ({len(letters)} bases)" in " ".join(texts_in(tmp_path / name))
        assert f"Source: $x$ ({len(pair[0])} bases)" in texts_in(tmp_path / name)


def test_the_smaller_of_two_swapped_blocks_counts_as_moved():
    a, b, c, d = (dna(random.Random(length), length) for length in (200, 60, 300, 150))
    script = transdist.script(a + b + c + d, a + c + b + d)
    assert in_source_order(script.operations) == [True, True, False, True]


def test_an_unknown_format_is_refused(example_tree, tmp_path):
    with pytest.raises(transdist.SettingsError, match=r"end it in \.svg, \.pdf, \.png or \.tiff"):
        transdist.draw_tree(example_tree, tmp_path / "t.jpg")
