# Snakemake loads this by itself, and its keys override those of any other profile. Keep it to what suits both.
keep-going: true
rerun-incomplete: true
