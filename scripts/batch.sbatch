#!/usr/bin/env bash
# A Slurm job array in which each task is one shard of a batch:
#
#     sbatch --array=1-16 batch.sbatch pairs.txt -o out [FLAGS OF meshmatch batch]
#
# Submit the same command again to resume. Set MESHMATCH if the program is not on PATH.
#
#SBATCH --job-name=meshmatch
#SBATCH --array=1-4
#SBATCH --cpus-per-task=2
#SBATCH --mem=4G
#SBATCH --time=2:00:00
#SBATCH --requeue
set -euo pipefail

shards=${SLURM_ARRAY_TASK_COUNT:?submit this script with sbatch}
if ((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 != shards)); then
	echo "--array must be a range without gaps, such as 1-16" >&2
	exit 2
fi

limits=(--threads "${SLURM_CPUS_PER_TASK:-1}")
if ((${SLURM_MEM_PER_NODE:-0} > 0)); then
	limits+=(--memory "$((SLURM_MEM_PER_NODE * 4 / 5))M")
fi

exec "${MESHMATCH:-meshmatch}" batch --shard "$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN + 1))/$shards" "${limits[@]}" "$@"
