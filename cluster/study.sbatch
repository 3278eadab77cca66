#!/usr/bin/env bash
# Runs one shard of a study as a task of a job array, which must count from 1:
#   sbatch --array=1-8 cluster/study.sbatch OUT reproduce
# Then join the shards:
#   permevo merge OUT/shard-* --out OUT/whole
# To resume after a failure or a time limit, submit the same command again.
#SBATCH --job-name=permevo
#SBATCH --time=01:00:00
set -euo pipefail
out=${1:?give a results folder, and then the arguments of permevo}
shift
exec "${PERMEVO:-permevo}" "$@" \
    --shard "${SLURM_ARRAY_TASK_ID:?submit this with --array=1-N}/$SLURM_ARRAY_TASK_MAX" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --out "$out/shard-$SLURM_ARRAY_TASK_ID"
