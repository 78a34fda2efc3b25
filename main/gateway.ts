// The one way from the window into the main process.
import { type BrowserWindow, ipcMain, type IpcMainInvokeEvent } from 'electron';
import * as z from 'zod';
import { InputError } from '../core/errors.ts';
import type { Requests } from './api.ts';
import { DROP_CHANNEL, type Reply, REQUEST_CHANNEL, REQUEST_NAMES, type RequestName } from './channels.ts';
import type { Context } from './context.ts';
import { describeError } from './describe-error.ts';
import { type Input, REQUEST_SHAPES } from './request-shapes.ts';
import { APP_URL } from './security.ts';

type Output<Name extends RequestName> = ReturnType<Requests[Name]>;

export type Handlers = {
  readonly [Name in RequestName]: (input: Input<Name>) => Output<Name> | Promise<Output<Name>>;
};

function parse<T>(shape: z.ZodType<T>, message: unknown): T {
  const { data, error } = shape.safeParse(message);
  if (!error) return data;
  const [{ path, message: complaint }] = error.issues;
  throw new InputError(
    `The request is not valid. ${path.length > 0 ? `${path.join('.')}: ` : ''}${complaint}.`,
  );
}

const isFromPage = ({ senderFrame }: IpcMainInvokeEvent, { webContents }: BrowserWindow): boolean =>
  senderFrame === webContents.mainFrame && senderFrame.url.split('#')[0] === APP_URL;

export function openGateway({ window, workspace, jobs, paths }: Context, handlers: Handlers): void {
  const dispatch = <Name extends RequestName>(name: Name, input: unknown): unknown =>
    handlers[name](parse(REQUEST_SHAPES[name], input));

  function serve(channel: string, answer: (...message: unknown[]) => unknown): void {
    ipcMain.handle(channel, async (event, ...message: unknown[]): Promise<Reply> => {
      try {
        if (window.isDestroyed() || !isFromPage(event, window)) {
          throw new InputError("Only Ritz's own window may make requests.");
        }
        return { value: await answer(...message) };
      } catch (error) {
        return { error: describeError(error) };
      } finally {
        workspace.updates.flush();
        jobs.updates.flush();
      }
    });
  }

  serve(REQUEST_CHANNEL, (name, input) => dispatch(parse(z.enum(REQUEST_NAMES), name), input));
  serve(DROP_CHANNEL, (dropped) => paths.grant(parse(z.array(z.string()), dropped)));
}
