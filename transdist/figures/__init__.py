"""Figures for print, made without a display, and the geometry that the window draws too.

- `sheets/` has the lines, areas and texts that a page is made of, the fonts, and the writing of
  such a page as SVG (directly) or as PDF, PNG or TIFF (through matplotlib's renderers).
- `tree/` lays out a tree on sheets, with its labels, strips, key, caption and style file.
- `diagrams/` lays out gene orders, sequence logos and maps of sites as the shapes of a sheet.
- `plots/` draws heat maps, ribbons, dot plots and diagnostics on matplotlib's axes. From `sheets/`
  it takes only the fonts, matplotlib's settings and the limits of resolution.

`sheets/` imports none of the other three, and they do not import each other. The modules beside
this one hold what they share: the options, the labels, the colours and the lengths of scale bars.
"""
