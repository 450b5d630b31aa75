import json
import random
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import transdist
from tests.literal_motifs import CREB1
from transdist._core.files import write_files
from transdist.api._conversion import to_tree_node
from transdist.figures.tree._drawing import TreeDrawing
from transdist.io.reports._reads import assembly_table
from transdist.projects import _file, _migration
from transdist.projects._file import project_bytes, read_project
from transdist.projects._methods_paragraph import methods_paragraph
from transdist.projects._repeating import repeat_command
from transdist.projects.tasks import _exports, _trees
from transdist.projects.tasks._pair import explain, script_request
from transdist.projects.tasks._task import Task

# Every later release must open these: never write them again.
SAVED = [Path(__file__).with_name(f"version{n}.transdist") for n in range(1, 10)]
VERSION_1, VERSION_2, VERSION_3, VERSION_4, VERSION_5, VERSION_6, VERSION_7, VERSION_8 = SAVED[:8]
VERSION_9 = SAVED[8]
TASK = Task(lambda _: None, lambda *_: None)


def repacked(path, document=None, method=zipfile.ZIP_DEFLATED, saved=VERSION_1, **replaced):
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(path, "w", method) as new:
        for name in old.namelist():
            data = replaced.get(name.partition(".")[0], old.read(name))
            new.writestr(name, json.dumps(document) if document and "json" in name else data)
    return path


def document(saved):
    with zipfile.ZipFile(saved) as archive:
        return json.loads(archive.read("project.json"))


def test_a_version_1_project_opens_whole():
    project = read_project(VERSION_1)
    names = ["=1+1", "<b>", "Müller (a:b)", "d", "turned", "f", "unused"]
    assert [record.name for record in project.records] == names
    assert (project.records[0].description, len(project.records[0])) == ("first gene", 240)
    assert (project.excluded, project.result.reverse_complemented) == ({"unused"}, {"turned"})
    assert project.groups == {"=1+1": "near", "<b>": "near", "f": "far"}
    assert (project.build_settings.settings.min_length, project.build_settings.seed) == (6, 7)
    assert (project.build_settings.replicates, project.rooting.outgroup) == (20, ("f",))
    assert (project.style.layout, project.style.min_support) == ("circular", 70)
    assert project.style.collapsed == {frozenset({"=1+1", "<b>"})}
    assert project.style.colours == {frozenset({"d"}): "#c1121f"}
    assert project.result.notices[0].startswith("Turned 1")
    assert project.outdated == ""
    expected = VERSION_1.with_suffix(".nwk").read_text(encoding="utf-8")
    assert transdist.newick(to_tree_node(project.tree)) == expected
    assert project.distance("=1+1", "f") == 0.8325225587


def test_a_version_1_project_keeps_its_distances_for_the_next_run():
    project, stages = read_project(VERSION_1), {}
    task = Task(lambda _: None, lambda stage, _, total: stages.setdefault(stage, total))
    _trees.build(task, project, 1)
    assert (project.build_settings.settings.distance, stages["Comparing pairs"]) == (
        "transformation",
        0,
    )


def test_a_version_2_project_opens_whole():
    project = read_project(VERSION_2)
    assert [record.name for record in project.records] == list("abcde")
    assert (str(project.records[1]), project.records[1].aligned) == (
        "ACGTACGAACGTTCGTAC",
        "ACGTACGA--ACGTTCGTAC",
    )
    assert (project.build_settings.settings.distance, project.result.stored.settings.alignment) == (
        "p",
        "input",
    )
    assert project.distance("a", "b") == pytest.approx(2 / 18)
    note = TreeDrawing(project.tree, project.style).shared_note
    assert note == "1 of 2 inner branches are also in other.nwk"
    assert "from the given alignment" in methods_paragraph(project)
    assert project.outdated == ""


def test_a_version_3_project_opens_with_its_supplied_factors():
    project = read_project(VERSION_3)
    settings = project.build_settings.settings
    assert (settings.inversions, settings.cheap_transitions, settings.graph) == (
        True,
        True,
        "valid",
    )
    assert (settings.factors.file, settings.factors.size, project.outdated) == ("hits.tsv", 3, "")
    script = explain(TASK, script_request(project, "a", "b")).script
    assert [(step.strand, step.length, len(step.mutations)) for step in script.operations] == [
        ("+", 60, 1), ("-", 60, 0),
    ]  # fmt: skip
    result, _ = _trees.build(TASK, replace(project, result=None), 1)
    assert result.matrix("ab").distances[0, 1] == project.distance("a", "b")


def test_a_version_4_project_opens_with_both_trees_and_the_alignment():
    project = read_project(VERSION_4)
    likelihood, distance_tree = project.shown_likelihood, project.showing(refined=False).tree
    assert (likelihood.alignment.columns, project.outdated) == (122, "")
    assert likelihood.alignment["<b>"].startswith("-" * 15 + "UUUUACGG")
    assert likelihood.alignment["turned"].startswith("AACAACTTCAGCATATTTAACGG")
    assert "log-likelihood -329.39; base frequencies A 0.3083" in likelihood.summary
    assert project.tree.support_kind == "bootstrap support (%) in 20 replicates"
    assert sorted(filter(None, project.tree.supports)) == [65, 100]
    assert project.tree.length_unit == "substitutions per site"
    assert distance_tree.length_unit == "transformation distance"
    assert distance_tree.names[1] == project.tree.names[1] == "e"


def test_a_version_5_project_opens_with_its_reads_edits_and_hits():
    project = read_project(VERSION_5)
    verdicts = [(sample.name, sample.verdict) for sample in project.samples]
    assert verdicts == [("Müller", "reads disagree"), ("a", "merged"), ("c", "failed")]
    sample = project.sample_named["a"]
    forward, reverse = sample.reads
    assert (sample.sequence[38:43], sample.sequence[117:125]) == ("GTKCC", "TACGTTCC")
    assert (sample.edits, reverse.trim, sample.kept[0]) == ({120: "GT"}, (4, 160), (5, 175))
    assert (forward.chromatogram.peaks[:2].tolist(), reverse.chromatogram) == ([12, 24], None)
    assert forward.chromatogram.channels["ACGT".index(forward.bases[45]), 12 * 46] == 1000
    assert (project.assembly_settings.cutoff, project.assembly_settings.primers) == (0.05, ("27F",))
    hits = project.identified.found[1].hits
    assert [(hit.organism, hit.differences, hit.strand) for hit in hits] == [
        ("Alpha una", 1, "+"),
        ("Alpha duo", 11, "-"),
    ]
    assert project.identified.changed(project.by_name) == ["a"]


def test_a_version_6_project_opens_with_its_labels_metadata_and_figure():
    project = read_project(VERSION_6)
    drawing = TreeDrawing(project.tree, project.drawn_style)
    assert sorted(drawing.texts)[:2] == ["Alpha duo K2 (AB000002.1)", "Alpha una K1T (AB000001.1)"]
    assert project.style.leaves.highlighted == {"AB000002.1"}
    assert (project.groups["AB000003.1"], drawing.marks["Gießen"].colour) == ("Gießen", "#123456")
    assert [(strip.title, strip.key[0][0]) for strip in drawing.strips] == [("pH", "4.5")]
    assert [(own.label[0].text, own.look) for own in drawing.clades] == [("Alpha", "box")]
    assert (project.style.figure.width, project.style.figure.footer) == (85, False)


def test_a_version_7_project_opens_with_its_gene_orders_and_choices():
    project = read_project(VERSION_7)
    hen, view = project.by_name["Hen"].chromosomes[0], project.order_view
    assert (str(hen), hen.spans[1]) == ("ND5 CYTB trnT -trnP -ND6 -trnE trnF COX1 @", (100, 190))
    assert list(map(str, project.by_name["Müller"].chromosomes)) == ["ND5 -ND6 $", "CYTB COX1 @"]
    assert (view.source, view.target, view.perfect, view.lit) == (
        "Man",
        "Hen",
        True,
        ("ND6", "ND5"),
    )
    assert (view.settings.duplicates, view.clustering.operons) == ("matching", (("ND5", "ND6"),))
    assert (project.distance("Man", "Hen"), project.tree.length_unit) == (2, "DCJ operations")
    assert project.outdated == ""


def test_a_version_8_project_opens_with_its_weight_matrices():
    motifs = read_project(VERSION_8).motifs
    assert motifs.matrices == (CREB1, transdist.WeightMatrix("Müller", [(0.5, 1, 2, 0)]))
    assert (motifs.used, motifs.is_scanned) == ([CREB1], True)
    settings = motifs.settings
    assert (settings.p_value, settings.background, settings.pseudocount) == (
        1e-3,
        (3, 2, 2, 3),
        0.5,
    )


def test_a_version_9_project_opens_with_its_presets_and_its_guide():
    project = read_project(VERSION_9)
    assert project.build_settings.settings.preset == "auto"
    assert project.result.stored.settings.preset == "phylo"
    assert project.distance("Müller", "t1") == 1.984072892
    assert project.shown_likelihood.started_from_its_tree
    assert project.outdated == ""


def test_an_older_project_keeps_the_preset_that_made_its_tree():
    project = read_project(VERSION_4)
    assert project.build_settings.settings.preset == "phylo"
    assert "--preset phylo" in " ".join(repeat_command(project).arguments)


@pytest.mark.parametrize("signals", [b"", bytes(9), bytes(100_000)], ids=len)
def test_signals_that_do_not_fit_their_reads_are_damage(tmp_path, signals):
    with pytest.raises(transdist.TransdistError, match="p is damaged"):
        read_project(repacked(tmp_path / "p", saved=VERSION_5, signals=signals))


@pytest.mark.parametrize(
    ("saved", "unit"), [(VERSION_1, "transformation distance"), (VERSION_2, "differences per site")]
)
def test_an_older_project_gets_its_unit_and_is_not_refined(saved, unit):
    project = read_project(saved)
    assert (project.tree.length_unit, project.refined) == (unit, None)
    assert not project.build_settings.refining.refine


def test_an_older_project_can_be_refined_and_saved(tmp_path):
    project = read_project(VERSION_1)
    likelihood, tree, notices = _trees.refine(TASK, project, 1)
    write_files(
        {tmp_path / "p": project_bytes(project.with_refined(likelihood, False, tree, notices))}
    )
    again = read_project(tmp_path / "p")
    assert (again.tree, again.showing(refined=False).tree) == (tree, project.tree)
    assert again.shown_likelihood.alignment == likelihood.alignment


def within(new, old):
    """The newer document without the keys that the older one lacks."""
    if isinstance(old, dict):
        return {key: within(new[key], value) for key, value in old.items()}
    if isinstance(old, list):
        return [within(*pair) for pair in zip(new, old, strict=True)]
    return new


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.stem)
def test_saving_again_loses_nothing(tmp_path, saved):
    write_files({tmp_path / "p": project_bytes(read_project(saved))})
    with zipfile.ZipFile(tmp_path / "p") as new, zipfile.ZipFile(saved) as old:
        before = document(saved)
        stamps = {key: before[key] for key in ("version", "written_by")}
        assert within(json.loads(new.read("project.json")), before) | stamps == before
        for member in set(old.namelist()) - {"project.json"}:
            assert new.read(member) == old.read(member)


def test_a_failed_save_keeps_the_previous_file(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "p").write_bytes(b"before")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(transdist.TransdistError, match="No space left"):
        _exports.write(
            TASK,
            partial(_exports.project_file, project=read_project(VERSION_1)),
            tmp_path / "p",
            [],
        )
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"before"]


def test_a_newer_version_is_named_as_such(tmp_path):
    with pytest.raises(transdist.TransdistError, match="saved by a newer transdist"):
        read_project(repacked(tmp_path / "p", {"format": "transdist project", "version": 99}))


def test_an_oversized_project_is_neither_opened_nor_saved(monkeypatch):
    project = read_project(VERSION_1)
    monkeypatch.setitem(_file._LARGEST, "project.json", 1000)
    with pytest.raises(transdist.TransdistError, match="is too large"):
        read_project(VERSION_1)
    with pytest.raises(transdist.TransdistError, match="too large for a project file"):
        project_bytes(project)


@pytest.mark.parametrize(
    "damage",
    [
        {"project": "[" * 100_000},
        {"project": "[]"},
        {"distances": bytes(8)},
        {"distances": b"\xff" * 8 * 49},
        {"method": zipfile.ZIP_BZIP2},
    ],
)
def test_damage_gets_a_plain_message(tmp_path, damage):
    with pytest.raises(transdist.TransdistError, match="p is damaged"):
        read_project(repacked(tmp_path / "p", **damage))


def test_a_cut_or_flipped_file_is_refused_or_reads_the_same(tmp_path):
    chance, whole = random.Random(0), VERSION_1.read_bytes()
    expected, refused = project_bytes(read_project(VERSION_1)), 0
    for _ in range(300):
        at = chance.randrange(len(whole))
        flipped = whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :]
        (tmp_path / "p").write_bytes(chance.choice([whole[:at], flipped]))
        try:
            assert project_bytes(read_project(tmp_path / "p")) == expected
        except transdist.TransdistError:
            refused += 1
    assert refused > 250


@pytest.mark.parametrize("saved", SAVED, ids=lambda path: path.stem)
def test_any_wrong_value_is_refused_or_harmless(tmp_path, saved):
    chance, opened = random.Random(0), 0
    for _ in range(400):
        holder = changed = document(saved)
        while True:
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (
                isinstance(holder[key], dict | list) and holder[key] and chance.random() < 0.85
            ):
                break
            holder = holder[key]
        holder[key] = chance.choice([None, -1, 3, 1e400, 0.5, "", "x", [], {}, [[]], True])
        try:
            project = read_project(repacked(tmp_path / "p", changed, saved=saved))
        except transdist.TransdistError:
            continue
        opened += 1
        assert not project.tree or TreeDrawing(project.tree, project.style).labels
        assert len(assembly_table(project.samples).rows) == len(project.samples)
        if project.tree and project.result:
            assert repeat_command(project).text("posix") + methods_paragraph(project)
    # Some changes are harmless, such as a new description, and most are not.
    assert 40 < opened < 200


def test_a_large_tree_of_the_first_release_is_still_described_as_plain_nj(tmp_path, monkeypatch):
    changed = document(VERSION_3)
    for recipe in (changed["recipe"], changed["result"]["recipe"]):
        recipe["settings"]["method"] = "auto"
    path = repacked(tmp_path / "p", changed, saved=VERSION_3)
    assert "nearest-neighbour" in methods_paragraph(read_project(path))
    monkeypatch.setattr(_migration, "_ONCE_MAX_FOR_NNI", 1)
    project = read_project(path)
    assert ("nearest-neighbour" in methods_paragraph(project), project.outdated) == (False, "")
