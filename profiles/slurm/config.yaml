# snakemake --profile profiles/slurm --configfile config/paper.yaml
executor: slurm
jobs: 100
# Without this, each rule's threads are cut to the cores of the login node.
cores: 800
local-cores: 2
# Each retry asks for half as much memory again and twice the time.
retries: 2
latency-wait: 60
# Rules state their own mem_mb and runtime. Add your account and partition here, and not with
# --default-resources, which would replace this whole list.
default-resources:
  mem_mb: 2000
  runtime: 30
  # slurm_account: my-account
  # slurm_partition: my-partition
