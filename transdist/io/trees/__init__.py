"""Tree files: Newick, NEXUS and PhyloXML."""
