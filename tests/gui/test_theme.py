"""The figures' colours in the window's themes."""

from transdist.gui import _theme


def test_a_very_pale_colour_stays_pale_in_the_dark_theme(qapp, monkeypatch):
    monkeypatch.setattr(_theme, "colours", lambda: _theme._DARK)
    assert _theme.ink("#ffffe0").lightnessF() > 0.9
