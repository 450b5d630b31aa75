"""The tree type, with its splits, rooting, consensus and layout."""
