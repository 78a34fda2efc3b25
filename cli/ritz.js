#!/usr/bin/env node
// The `ritz` command. In a fresh or edited clone it first installs and builds, writing only to standard error.
import { abort, loadBundle } from '../scripts/bootstrap.js';

await loadBundle('cli.js').catch(abort);
