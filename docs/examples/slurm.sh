#!/bin/bash
# A starting point for Slurm, never run under it. Submit it from an environment that has raysca, with a shared home:
#   sbatch slurm.sh +experiment=cec2017
# At the time limit, submit it again; the study continues.
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=08:00:00
set -euo pipefail

export RAY_USAGE_STATS_ENABLED=0 RAY_AUTH_MODE=token
ray get-auth-token --generate >/dev/null
head=$(hostname --ip-address | cut -d' ' -f1)

ray start --head --block --node-ip-address="$head" --num-cpus=$((SLURM_CPUS_PER_TASK - 2)) &
head_process=$!
until timeout 20 ray status --address="$head:6379" >/dev/null 2>&1; do
    if ! kill -0 "$head_process" 2>/dev/null || ((SECONDS > 300)); then
        echo "The Ray head did not start." >&2
        exit 1
    fi
    sleep 2
done

others=$((SLURM_JOB_NUM_NODES - 1))
if ((others > 0)); then
    # In some versions of Slurm, srun does not inherit --cpus-per-task, and would give each node one CPU.
    srun --nodes=$others --ntasks=$others --cpus-per-task="$SLURM_CPUS_PER_TASK" --exclude="$SLURMD_NODENAME" \
        ray start --block --address="$head:6379" --num-cpus="$SLURM_CPUS_PER_TASK" &
fi

python -m raysca "ray.address=$head:6379" "$@"
