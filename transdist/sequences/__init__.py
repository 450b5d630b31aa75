"""Records, their alphabets, strands and names, and their encoding for the kernels."""
