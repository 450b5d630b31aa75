"""Figures for print, drawn by matplotlib without a display."""
