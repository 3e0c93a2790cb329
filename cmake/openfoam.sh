# shellcheck shell=bash
# Finds or installs an OpenFOAM for the plug-in.

# use_openfoam FOLDER: keeps the active OpenFOAM, or else activates conda-forge's in that folder.
use_openfoam() {
  [[ -z ${WM_PROJECT_DIR:-} ]] || return 0
  if [[ ! -x $1/bin/dsmcFoam ]]; then
    local installer
    if ! installer=$(command -v micromamba || command -v conda); then
      echo "The plug-in needs OpenFOAM of the .com line. Source its etc/bashrc, or install micromamba" \
        "or conda, with which this command installs one. Then run it again." >&2
      exit 1
    fi
    echo "Installing OpenFOAM in $1"
    "$installer" create --yes --quiet --prefix "$1" --override-channels --channel conda-forge openfoam=2412
  fi
  # shellcheck disable=SC1091
  CONDA_PREFIX=$1 . "$1/etc/conda/activate.d/openfoam_activate.sh"
  # At the end, so that its packages hide none of the system's.
  PATH=$PATH:$1/bin
}

# As mpiexec. conda-forge's programs look for their MPI layer in a folder that the package lacks.
foam_mpiexec() {
  local layer=$FOAM_LIBBIN/mpich-3.3/libPstream.so
  if [[ -e $layer && ! -d $FOAM_LIBBIN/$FOAM_MPI ]]; then
    "$FOAM_APPBIN/mpiexec" -genv LD_PRELOAD "$layer $FOAM_LIBBIN/libOpenFOAM.so" "$@"
  else
    mpiexec "$@"
  fi
}
