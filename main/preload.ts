// Gives the page `window.ritz`: one function for each request, and nothing of Electron itself.
import { contextBridge, ipcRenderer, type IpcRendererEvent, webUtils } from 'electron';
import type { Bridge } from './api.ts';
import { DROP_CHANNEL, eventChannel, type Reply, REQUEST_CHANNEL, REQUEST_NAMES } from './channels.ts';

async function ask(channel: string, ...message: unknown[]): Promise<unknown> {
  const reply = (await ipcRenderer.invoke(channel, ...message)) as Reply;
  if ('error' in reply) throw new Error(reply.error);
  return reply.value;
}

const on: Bridge['on'] = (name, listener) => {
  const relay = (_: IpcRendererEvent, payload: Parameters<typeof listener>[0]): void => listener(payload);
  ipcRenderer.on(eventChannel(name), relay);
  return () => void ipcRenderer.off(eventChannel(name), relay);
};

const droppedPaths: Bridge['droppedPaths'] = async (files) => {
  // A file that the page has made up has no path.
  const paths = files.map((file) => webUtils.getPathForFile(file)).filter(Boolean);
  await ask(DROP_CHANNEL, paths);
  return paths;
};

const requests = REQUEST_NAMES.map((name) => [name, (input: unknown) => ask(REQUEST_CHANNEL, name, input)]);

contextBridge.exposeInMainWorld('ritz', { ...Object.fromEntries(requests), on, droppedPaths });
