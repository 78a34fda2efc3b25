# Build with `npm run dist`, whose hooks add Node, the native libraries, the command and the licences.
appId: app.ritz.workbench
productName: Ritz
artifactName: ritz-${version}-${os}-${arch}.${ext}
directories:
  output: release
  buildResources: scripts/packaging/resources
files:
  - dist/**
  - '!dist/{bench,chunks/bench,chunks/library,library.js}'
  - '!dist/**/*.{map,stamp,lock}'
# The compute process and the command run on a stock Node, which cannot read an archive.
asar: false
publish: null
extraMetadata:
  # By this name a Linux desktop matches the window to its icon.
  desktopName: ritz-app.desktop
electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true
fileAssociations:
  - ext: ritz
    name: Ritz project
    description: Ritz project
    mimeType: application/x-ritz-project
    role: Editor

win:
  target: nsis
nsis:
  oneClick: true
  perMachine: false
  include: scripts/packaging/resources/installer.nsh

# Each architecture is built on a machine of its own, where npm installs the right build of koffi.
mac:
  target: dmg
  category: public.app-category.developer-tools
  # That of the pinned Node.
  minimumSystemVersion: '13.5'
  # electron-builder's default entitlements allow JIT and turn library validation off, for Node too.
  hardenedRuntime: true

linux:
  target: [AppImage, deb]
  # `ritz` is the command line.
  executableName: ritz-app
  category: Science
  maintainer: Ritz maintainers
appImage:
  # The default is --no-sandbox. The launcher still adds that where the sandbox cannot run.
  executableArgs: []
deb:
  # Paths, not URLs.
  executableArgs: ['%F']
  afterInstall: scripts/packaging/resources/postinst
  afterRemove: scripts/packaging/resources/postrm
  depends:
    - libc6 (>= 2.35)
    - libstdc++6
    - libgtk-3-0
    - libnss3
    # Where the package was renamed, an OSS emulation provides the old name too.
    - libasound2t64 | libasound2
    - libgbm1
    # Chromium opens this one as it starts, so ldd does not show it.
    - libx11-xcb1
    - libxss1
    - libxtst6
    - libnotify4
