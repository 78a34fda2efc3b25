// The pinned runtime has no default app. This stands in for it, so that `electron FOLDER` runs the app in FOLDER.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { app } from 'electron';

const folder = resolve(process.argv.slice(1).find((argument) => !argument.startsWith('-')) ?? '.');
const { productName, version, main } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

// Electron's own default app makes these two undocumented calls.
const internals = /** @type {typeof app & Record<'setVersion' | 'setAppPath', (value: string) => void>} */ (
  app
);
internals.setVersion(version);
internals.setAppPath(folder);
app.setName(productName);
Object.defineProperty(process, 'defaultApp', { value: true, enumerable: true });

await import(pathToFileURL(join(folder, main)).href);
