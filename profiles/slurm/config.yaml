# ./run --profile profiles/slurm
# phaser workflow families --profile profiles/slurm --configfile lab.yaml
# Threads, memory and time stand in the rules. Downloads run on the host that submits.
executor: slurm
jobs: 100
local-cores: 3
latency-wait: 60
retries: 1 # The long steps get twice the memory and time on their second attempt.
keep-going: true
# If your site needs them:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
