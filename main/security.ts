// The page is served from the app's own files, and can reach nothing else.
import { readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { app, protocol, type Session, type WebContents } from 'electron';
import { distFile } from '../native-worker/paths.ts';

const SCHEME = 'ritz';
const ORIGIN = `${SCHEME}://app/`;

export const APP_URL = `${ORIGIN}index.html`;
export const MANUAL_URL = `${ORIGIN}manual/index.html`;

/** Images may come from memory, which is how a plot is turned into a PNG. */
const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data: blob:",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const LOCAL_PREFIXES = [ORIGIN, `blob:${ORIGIN}`, 'data:', 'devtools:'];

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};

async function serveFile({ url }: Request): Promise<Response> {
  const root = distFile('renderer');
  const path = join(root, new URL(url).pathname);
  const isOwn = url.startsWith(ORIGIN) && path.startsWith(root + sep);
  const bytes = isOwn ? await readFile(path).catch(() => null) : null;
  return new Response(bytes, {
    status: bytes ? 200 : 404,
    headers: {
      'Content-Type': MEDIA_TYPES[extname(path)] ?? 'application/octet-stream',
      'Content-Security-Policy': CONTENT_SECURITY_POLICY,
      'X-Content-Type-Options': 'nosniff',
    },
  });
}

function confinePage(contents: WebContents): void {
  contents.on('will-frame-navigate', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp');
}

/** Must be called before the app is ready. */
export function prepareSecurity(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
  // Neither the policy nor the request filter sees name look-ups or WebRTC.
  app.commandLine.appendSwitch('host-resolver-rules', 'MAP * ~NOTFOUND');
  app.on('web-contents-created', (_, contents) => confinePage(contents));
}

export function confineSession(session: Session): void {
  session.protocol.handle(SCHEME, serveFile);
  session.protocol.handle('file', () => new Response(null, { status: 404 }));
  session.webRequest.onBeforeRequest(({ url }, decide) =>
    decide({ cancel: !LOCAL_PREFIXES.some((prefix) => url.startsWith(prefix)) }),
  );
  session.setPermissionRequestHandler((_contents, _permission, decide) => decide(false));
  session.setPermissionCheckHandler(() => false);
  session.on('will-download', (event) => event.preventDefault());
  // A spell checker would download its dictionaries.
  session.setSpellCheckerEnabled(false);
  session.setSpellCheckerLanguages([]);
}
