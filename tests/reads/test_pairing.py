"""Which reads are one sample, by their names."""

import random

import pytest

import transdist
from transdist.reads._pairing import guess_samples, mated_names, samples_by_pattern
from transdist.reads._read import Read


def samples_of(names):
    return [guess.sample for guess in guess_samples([Read(name, "") for name in names])]


@pytest.mark.parametrize("separator", "_-. ")
@pytest.mark.parametrize(
    "primers",
    [
        "F R", "f r", "fwd rev", "Forward Reverse", "FW RV", "27F 1492R", "27f 1492r", "8F U1492R",
        "F27 R1492", "515F 806R", "ITS1 ITS4", "LCO1490 HCO2198", "M13F M13R", "T7 SP6", "fD1 rP2",
        "pA pH", "F1 R1",
    ],
)  # fmt: skip
@pytest.mark.parametrize(
    "layout", ["sample primer", "sample primer well", "well sample primer", "sample well primer"]
)
def test_the_usual_layouts_primers_and_separators(layout, primers, separator):
    samples = ["Iso1", "Iso10", "soil-7", "K12x"]
    names = []
    for row, sample in zip("ABCD", samples, strict=True):
        for column, primer in enumerate(primers.split(), 1):
            words = {"sample": sample, "primer": primer, "well": f"{row}0{column}"}
            names.append(separator.join(words[part] for part in layout.split()))
    paired = guess_samples([Read(name, "") for name in names])
    assert [guess[:2] for guess in paired] == [
        (sample, way) for sample in samples for way in ("forward", "reverse")
    ]


@pytest.mark.parametrize(
    ("names", "samples"),
    [
        ("p_A01_F p_A01_R p_A02_F p_A02_R p_A03_F", "p_A01 p_A01 p_A02 p_A02 p_A03"),
        ("A01_F A01_R F01_F F01_R", "A01 A01 F01 F01"),
        ("B12_27F_A01 B12_1492R_A02 C3_27F_B01 C3_1492R_B02", "B12 B12 C3 C3"),
        ("A01_B12_27F B01_B12_1492R A02_C3_27F B02_C3_1492R", "B12 B12 C3 C3"),
        ("i_1_F i_1_R i_2_F i_2_R i_3_F i_4_R", "i_1 i_1 i_2 i_2 i_3 i_4"),
        ("w6-09_1_F w6-09_2_R w7-09_1_F w7-09_2_R", "w6-09 w6-09 w7-09 w7-09"),
        ("10-x-isolate-F_pA-F 11-x-isolate-R_pA-R", "x-isolate x-isolate"),
        ("12F 12R 13F 13R", "12 12 13 13"),
        ("i_12F i_12R i_27F i_27R i_5F", "i_12 i_12 i_27 i_27 i_5"),
        ("X_27F X_518F X_518R X_1492R", "X X X X"),
        ("X_27F_A01 X_1492R_A01 X_785F_C03 X_27F_H12 Y_27F_A02", "X X X X Y"),
        ("IsoAF IsoAR WOLF IsoBfwd IsoBrev", "IsoA IsoA WOLF IsoB IsoB"),
        ("IsoA27F IsoA1492R", "IsoA IsoA"),
        ("A01_27F_X B01_1492R_X A02_27F_Y B02_1492R_Y", "X X Y Y"),
        ("X_M13-F X_M13R-pUC Y_M13F(-21) Y_M13R(-29)", "X X Y Y"),
        ("X_16S-27F X_16S-1492R Y_16S-27F", "X X Y"),
        ("lab_123456_X_27F lab_123457_X_1492R", "lab_X lab_X"),
        ("X_A01_001_F X_B01_002_R Y_C01_003_F Y_D01_004_R", "X X Y Y"),
        ("i_F_F i_F_R i_R_F i_R_R i_E_27F i_E_1492R", "i_F i_F i_R i_R i_E i_E"),
        ("S1.5_F S1.5_R S1-5_F S1-5_R", "S1.5 S1.5 S1-5 S1-5"),
        ("1st_BASE_4401_X_27F 1st_BASE_4402_X_1492R", "1st_BASE_X 1st_BASE_X"),
        ("H23_A01_1_27F H23_C01_1_1492R H23_E01_2_27F H23_G01_2_1492R", "H23_1 H23_1 H23_2 H23_2"),
        ("0001_31523041200123_(X)_[27F] 0002_31523041200123_(X)_[1492R]", "X X"),
        ("DSM_20345_F DSM_20345_R DSM_20346_F", "DSM_20345 DSM_20345 DSM_20346"),
        ("i_1_27F i_1_1492R i_2_785F", "i_1 i_1 i_2"),
        ("i_A1_F i_A2_F", "i_A1 i_A2"),
        ("isolate1 isolate2 i_F3", "isolate1 isolate2 i_F3"),
    ],
)
def test_names_that_could_mislead(names, samples):
    pairs = list(zip(names.split(), samples.split(), strict=True))
    for _ in range(3):
        assert samples_of([name for name, _ in pairs]) == [sample for _, sample in pairs]
        random.Random(len(pairs)).shuffle(pairs)


def test_the_sample_field_is_used_where_the_file_name_says_nothing():
    reads = [Read("A01", "", inner_name="X_27F"), Read("B01", "", inner_name="X_1492R")]
    assert [guess[:3] for guess in guess_samples(reads)] == [
        ("X", "forward", True),
        ("X", "reverse", True),
    ]


def test_finished_sequences_are_not_taken_for_mates(genes):
    assert mated_names([*genes, "X_F", "X_R", "Y_F"]) == ["X_F", "X_R"]


@pytest.mark.parametrize("pattern", ["run?_{sample}_*", "run?_{sample}_*.ab1", r"\d_([a-z]+)_"])
def test_a_pattern(pattern):
    names = ["run1_ab_x", "run2_ab_y_z", "other"]
    assert samples_by_pattern(names, pattern) == {"run1_ab_x": "ab", "run2_ab_y_z": "ab"}


@pytest.mark.parametrize("pattern", ["(", "no group", "{sample}{sample}"])
def test_a_bad_pattern_is_explained(pattern):
    with pytest.raises(transdist.SettingsError, match="the pattern"):
        samples_by_pattern([], pattern)
