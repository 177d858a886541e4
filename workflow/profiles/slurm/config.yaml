# Needs: pip install snakemake-executor-plugin-slurm
executor: slurm
jobs: 100
latency-wait: 60
# A job that Slurm ends, at its time limit or otherwise, goes on from its last finished run.
retries: 3
# The rules ask for their own threads, memory and minutes. Add what your cluster needs:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
# set-resources:
#   solve:
#     runtime: 720
#     constraint: one-kind-of-cpu  # so that times can be compared
