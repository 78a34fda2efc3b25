#!/usr/bin/env node
// The `ritz` command. In a fresh or edited clone it first installs and builds, writing only to standard error.
import { isFresh } from '../scripts/stamps.js';

if (!isFresh('packages') || !isFresh('cli')) {
  const { abort, loadScript } = await import('../scripts/bootstrap.js');
  await loadScript('build')
    .then((script) => script.buildCommandLine())
    .catch(abort);
}
await import(new URL('../dist/cli.js', import.meta.url).href);
