// For a release: npx tsx test/released/record.ts CLONE VERSION. What it has written is never edited or written again.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { factsOf } from './facts.ts';

const [root, version] = [resolve(process.argv[2]), process.argv[3]];
const cwd = mkdtempSync(join(tmpdir(), 'ritz-release-'));
const save = (name, contents) =>
  writeFileSync(new URL(`${version}.${name}`, import.meta.url), contents, { flag: 'wx' });
const ritz = (line) =>
  spawnSync(process.execPath, [join(root, 'cli', 'ritz.js'), ...line.split(' ')], { cwd, encoding: 'utf8' });

save('txt', `${(await factsOf(root, cwd)).join('\n')}\n`);

/** Every kind of model, and the methods that store something of their own. */
const SWEEPS = [
  'example:fom-2 --methods auto,irka,isrk,cured-spark,bt,hankel-norm,bt-adi,krylov,modal,q-cover,mm-h2-gradient,mm-h2-sdp',
  'example:rlc-ladder:size=3 --input 1 --output 1 --methods prbt,irka-ph,spectral-factor',
  'example:bar:size=5 --methods so-bt,so-mm,dissipative-krylov',
  'example:tree-network:size=6 --methods network-h2',
  'example:descriptor-ladder:size=4 --methods bt',
  'example:periodic-chain:size=4 --methods ltv-bt',
  'example:fom-1 --methods loop-shaping',
];
for (const sweep of SWEEPS)
  console.log(ritz(`compare ${sweep} --orders 2 --project all.ritz --quiet`).output.join(''));
save('ritz.gz', gzipSync(readFileSync(join(cwd, 'all.ritz')), { level: 9 }));
rmSync(cwd, { recursive: true });
