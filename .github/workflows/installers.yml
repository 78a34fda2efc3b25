name: Installers

on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # Every installer writes FMUs for all three systems, and Debian can build for them all.
  fmu:
    runs-on: ubuntu-24.04
    container: 'node:24-bookworm'
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: apt-get update && apt-get install --yes --no-install-recommends gcc-mingw-w64-x86-64-win32 clang lld llvm
      - run: node scripts/run.js fmu-libraries out/fmu
      - uses: actions/upload-artifact@v4
        with:
          name: fmu-libraries
          path: out/fmu
  build:
    needs: fmu
    strategy:
      fail-fast: false
      matrix:
        include:
          # The native libraries are pinned to Debian 12.
          - { name: linux-x64, os: ubuntu-24.04, container: 'node:24-bookworm' }
          - { name: windows-x64, os: windows-2025 }
          - { name: macos-arm64, os: macos-15 }
          - { name: macos-x64, os: macos-15-intel }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - if: runner.os == 'Linux'
        run: apt-get update && apt-get install --yes --no-install-recommends xdotool
      # The client that fetches the native libraries.
      - if: runner.os != 'Linux'
        uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-version: '2.0.5-0'
          init-shell: none
      - uses: actions/download-artifact@v4
        with:
          name: fmu-libraries
          path: out/fmu
      - run: npm ci --ignore-scripts
      - run: npm audit --omit=dev --audit-level=high
      - name: Build, and sign if there are secrets
        env:
          RITZ_FMU_LIBRARIES: out/fmu
          WIN_CSC_LINK: ${{ runner.os == 'Windows' && secrets.WIN_CSC_LINK || '' }}
          WIN_CSC_KEY_PASSWORD: ${{ runner.os == 'Windows' && secrets.WIN_CSC_KEY_PASSWORD || '' }}
          CSC_LINK: ${{ runner.os == 'macOS' && secrets.MAC_CSC_LINK || '' }}
          CSC_KEY_PASSWORD: ${{ runner.os == 'macOS' && secrets.MAC_CSC_KEY_PASSWORD || '' }}
          APPLE_ID: ${{ runner.os == 'macOS' && secrets.APPLE_ID || '' }}
          APPLE_APP_SPECIFIC_PASSWORD: ${{ runner.os == 'macOS' && secrets.APPLE_APP_SPECIFIC_PASSWORD || '' }}
          APPLE_TEAM_ID: ${{ runner.os == 'macOS' && secrets.APPLE_TEAM_ID || '' }}
        run: |
          # A secret that does not exist is empty, which electron-builder would take for a path.
          for name in WIN_CSC_LINK WIN_CSC_KEY_PASSWORD CSC_LINK CSC_KEY_PASSWORD APPLE_ID APPLE_APP_SPECIFIC_PASSWORD APPLE_TEAM_ID; do
            [[ -n ${!name} ]] || unset "$name"
          done
          npm run dist -- --publishable
      - run: npm run test:installed -- smoke
      - name: Install, and run the installed command
        env:
          RITZ_KERNEL: native
        run: |
          case $RUNNER_OS in
            Linux)
              apt-get install --yes ./release/*.deb
              grep -q x-ritz-project /usr/share/applications/ritz-app.desktop
              ritz=ritz ;;
            Windows)
              export MSYS_NO_PATHCONV=1
              ./release/ritz-*.exe /S
              reg query 'HKCU\Software\Classes\.ritz'
              ritz=$LOCALAPPDATA/Microsoft/WindowsApps/ritz.cmd ;;
            macOS)
              hdiutil attach release/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/dmg"
              codesign --verify --deep --strict "$RUNNER_TEMP/dmg/Ritz.app"
              ritz=$RUNNER_TEMP/dmg/Ritz.app/Contents/Resources/app/runtime/bin/ritz ;;
          esac
          "$ritz" reduce example:penzl --method bt --order 10
      - uses: actions/upload-artifact@v4
        with:
          name: ritz-${{ matrix.name }}
          if-no-files-found: error
          path: |
            release/*.deb
            release/*.AppImage
            release/*.exe
            release/*.dmg
