# `npm run dist` supplies the Electron runtime. There are no installers yet: the one target is an unpacked folder.
appId: app.ritz.workbench
productName: Ritz
directories:
  output: release
files:
  - dist/**
  - '!dist/{bench,chunks/bench}'
  - '!dist/**/*.{map,stamp,lock}'
# The compute process may run on a stock Node, which cannot read an archive.
asar: false
# The native modules use Node-API, and need no build for Electron.
npmRebuild: false
linux:
  target: dir
  executableName: ritz
  category: Science
