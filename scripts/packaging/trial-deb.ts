// Wraps the unpacked app with dpkg-deb, where electron-builder cannot download its own tools.
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Configuration, FileAssociation } from 'electron-builder';
import { ROOT } from '../../native-worker/paths.ts';
import { runTool } from '../../native-worker/system-packages.ts';
import manifest from '../../package.json' with { type: 'json' };
import { RESOURCES } from './contents.ts';

export const TRIAL_NOTICE = 'A trial build, on a stand-in Electron. Do not publish it.';

export const TRIAL_DEB = join(ROOT, 'release', `ritz-${manifest.version}-TRIAL-linux-amd64.deb`);

/** What electron-builder would write from the same configuration. */
function textFiles({ linux, deb, productName, fileAssociations }: Configuration): Record<string, string[]> {
  const [{ ext, mimeType, description }] = fileAssociations as FileAssociation[];
  const program = linux!.executableName;
  return {
    'DEBIAN/control': [
      `Package: ${manifest.name}`,
      `Version: ${manifest.version}~trial`,
      'Architecture: amd64',
      'Section: science',
      `Maintainer: ${linux!.maintainer}`,
      `Depends: ${deb!.depends!.join(', ')}`,
      `Description: ${manifest.description}`,
      ` ${TRIAL_NOTICE}`,
    ],
    [`usr/share/applications/${program}.desktop`]: [
      '[Desktop Entry]',
      'Type=Application',
      `Name=${productName} (trial)`,
      `Comment=${manifest.description}`,
      `Exec=/opt/${productName}/${program} %F`,
      `Icon=${program}`,
      `StartupWMClass=${productName}`,
      `MimeType=${mimeType};`,
      `Categories=${linux!.category};`,
    ],
    [`usr/share/mime/packages/${program}.xml`]: [
      '<?xml version="1.0" encoding="UTF-8"?>',
      '<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">',
      `<mime-type type="${mimeType}"><comment>${description}</comment><glob pattern="*.${ext}"/></mime-type>`,
      '</mime-info>',
    ],
  };
}

export function wrapTrialDeb(unpacked: string, config: Configuration): void {
  const tree = join(dirname(TRIAL_DEB), 'deb');
  rmSync(tree, { recursive: true, force: true });
  for (const [path, lines] of Object.entries(textFiles(config))) {
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    writeFileSync(join(tree, path), `${lines.join('\n')}\n`);
  }
  const copies = {
    [`opt/${config.productName}`]: unpacked,
    [`usr/share/icons/hicolor/scalable/apps/${config.linux!.executableName}.svg`]: join(
      RESOURCES,
      'icon.svg',
    ),
    'DEBIAN/postinst': join(ROOT, config.deb!.afterInstall!),
    'DEBIAN/postrm': join(ROOT, config.deb!.afterRemove!),
  };
  for (const [path, source] of Object.entries(copies)) cpSync(source, join(tree, path), { recursive: true });
  // The builder's umask must not decide who can run the app.
  runTool('chmod', ['-R', 'u=rwX,go=rX', tree]);
  runTool('dpkg-deb', ['--root-owner-group', '-Zzstd', '-z1', '--build', tree, TRIAL_DEB]);
  rmSync(tree, { recursive: true });
}
