#!/bin/sh
# Stands in for micromamba. Its channel is the folder $MOCK_CHANNEL, whose packages are plain tar files.
set -e
echo "$*" >>"$MOCK_CHANNEL.log"
case $1 in
  create)
    mkdir -p "$CONDA_PKGS_DIRS"
    cp -R "$MOCK_CHANNEL" "$CONDA_PKGS_DIRS"
    ;;
  package)
    mkdir "$4"
    tar -xf "$3" -C "$4"
    ;;
esac
