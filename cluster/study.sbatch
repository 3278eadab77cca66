#!/usr/bin/env bash
# Runs one shard of a study as a task of a job array, which must count from 1:
#   sbatch --array=1-8 cluster/study.sbatch OUT reproduce
# Then join the shards:
#   permevo merge OUT/shard-* --out OUT/whole
# To resume, submit the same command again, with all of the array or only the tasks that failed.
#SBATCH --job-name=permevo
#SBATCH --time=01:00:00
set -euo pipefail
out=${1:?give a results folder, and then the arguments of permevo}
shift
task=${SLURM_ARRAY_TASK_ID:?submit this with --array=1-N}

# A part of an array does not tell how large the whole was, but any shard that has started does.
shards=${PERMEVO_SHARDS:-}
for settings in "$out"/shard-*/study.json; do
    [ -z "$shards" ] || break
    shards=$(sed -n 's/^ *"count": \([0-9]*\)$/\1/p' "$settings" 2> /dev/null) || true
done
if [ -z "$shards" ]; then
    shards=$SLURM_ARRAY_TASK_MAX
    if [ "${SLURM_ARRAY_TASK_COUNT:-$shards}" != "$shards" ]; then
        echo "no shard in $out says how many there are; submit --array=1-N, or set PERMEVO_SHARDS=N" >&2
        exit 2
    fi
fi
exec "${PERMEVO:-permevo}" "$@" \
    --shard "$task/$shards" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --out "$out/shard-$task"
