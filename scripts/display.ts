import { existsSync, readFileSync } from 'node:fs';

/** Containers often name a local display on which no server listens. One on another host is taken on trust. */
function hasXServer(display: string): boolean {
  const number = /^:(\d+)/.exec(display)?.[1];
  if (number === undefined) return true;
  const socket = `/tmp/.X11-unix/X${number}`;
  const sockets = '/proc/net/unix';
  return (
    existsSync(socket) || (existsSync(sockets) && readFileSync(sockets, 'utf8').includes(`@${socket}\n`))
  );
}

/** Electron's arguments for this desktop, or undefined if there is no display to open a window on. */
export function displayArguments({ DISPLAY, WAYLAND_DISPLAY }: NodeJS.ProcessEnv): string[] | undefined {
  if (process.platform !== 'linux' || (DISPLAY && hasXServer(DISPLAY))) return [];
  return WAYLAND_DISPLAY ? ['--ozone-platform=wayland'] : undefined;
}
