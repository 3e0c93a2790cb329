#!/usr/bin/env bash
# Usage: same_on_any_ranks.sh MPIEXEC PROGRAM
set -euo pipefail

# Open MPI: more ranks than cores, in a container too, and on this machine only.
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_plm_rsh_agent=false OMPI_MCA_mpi_yield_when_idle=1

alone=$("$1" -n 1 "$2")
echo "1 rank: $alone"
[[ $alone == "0 migrations, checksum "* ]]
for ranks in 2 4; do
  shared=$("$1" -n $ranks "$2")
  echo "$ranks ranks: $shared"
  [[ ${shared#*,} == "${alone#*,}" && $shared != "0 migrations"* ]]
done
