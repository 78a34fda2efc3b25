// `node scripts/run.js NAME ARGUMENTS…` runs `main` of scripts/commands/NAME.ts, and exits with its result.
import { abort, loadScript } from './bootstrap.js';

const [name, ...parameters] = process.argv.slice(2);
process.exitCode = Number(
  await loadScript(`commands/${name}`)
    .then((command) => command.main(parameters))
    .catch(abort),
);
