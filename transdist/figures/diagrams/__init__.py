"""Gene orders, sequence logos and maps of sites, drawn on sheets."""
