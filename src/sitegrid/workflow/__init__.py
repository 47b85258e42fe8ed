"""What the Snakefile, its scripts and the `sitegrid` command need. Nothing here imports Snakemake."""
