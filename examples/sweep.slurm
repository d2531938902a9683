#!/usr/bin/env bash
# Submit from the top of the checkout with: sbatch examples/sweep.slurm
# If time runs out, submit it again: finished cases are skipped and the others resume.
#SBATCH --job-name=ferrodrop
#SBATCH --ntasks=16
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --signal=TERM@120
set -euo pipefail

# All tasks have one command, so each may wait for the others however late they start.
export FERRODROP_TASKS=together
threads=${SLURM_CPUS_PER_TASK:-1}
# `srun --mpi=list` tells how Slurm can start MPI programs here. Open MPI needs pmix, and MPICH
# takes pmi2. Where neither works, use Open MPI's own launcher in place of this line:
#   launcher=(mpirun --map-by "slot:PE=$threads")
launcher=(srun --mpi=pmix --cpus-per-task="$threads")

"${launcher[@]}" build/bin/ferrodrop sweep \
    --mu 5,10 --bm 5,10,15,20 --lambda 1,7.6 --field rotating --omega 0.02,0.05,0.1,0.2 \
    --t-end 200 --every 10 --threads "$threads" --out results/sweep
