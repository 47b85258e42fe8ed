# Snakemake loads this by itself, and its keys override those of any other profile. Keep it to what suits both.
keep-going: true
rerun-incomplete: true
# Without `code`, which goes by the date of a script. Each rule has a hash of its code among its params instead.
rerun-triggers: [mtime, params, input, software-env]
# Snakemake's listing of folders takes a link to a deleted download for a file, and then fails on its date.
max-inventory-time: 0
