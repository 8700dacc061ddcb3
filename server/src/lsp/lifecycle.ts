import {
  AbstractMessageWriter,
  createConnection,
  ErrorCodes,
  LSPErrorCodes,
  Message,
  ResponseError,
  type Connection,
  type InitializeParams,
  type InitializeResult,
  type RequestMessage,
} from 'vscode-languageserver/node';
import { reportFault } from '../base/faults';

type Phase = 'new' | 'starting' | 'running' | 'shut down';

/** A request that comes at the wrong time is turned into this one, whose only answer is an error. */
const OUT_OF_TURN = 'opaq/outOfTurn';

export interface Started {
  readonly result: InitializeResult;
  stop(): void;
}

/** The library's writer takes several turns of the event loop, in which a long request could hold a message back. */
class PromptWriter extends AbstractMessageWriter {
  write(message: Message): Promise<void> {
    const body = JSON.stringify(message);
    process.stdout.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
    return Promise.resolve();
  }

  end(): void {}
}

/** Talks LSP on standard input and output. Only what comes between `initialize` and `shutdown` reaches a handler. */
export function listen(start: (connection: Connection, params: InitializeParams) => Promise<Started>): void {
  let phase: Phase = 'new';
  const isInTurn = ({ method }: { method: string }): boolean =>
    method === 'exit' || phase === (method === 'initialize' ? 'new' : 'running');
  // Its types allow no mix of a stream and a writer, but only a stream makes it exit when the input ends.
  const connection = createConnection(process.stdin as never, new PromptWriter(), {
    // Requests are short, so one that has not started is all there is to cancel.
    connectionStrategy: {
      cancelUndispatched: (message) => ({
        jsonrpc: message.jsonrpc,
        id: (message as RequestMessage).id,
        error: { code: LSPErrorCodes.RequestCancelled, message: 'cancelled' },
      }),
    },
    messageStrategy: {
      handleMessage(message, handle) {
        if (Message.isNotification(message) && !isInTurn(message)) return undefined;
        const isRefused = Message.isRequest(message) && !isInTurn(message);
        return handle(isRefused ? ({ ...message, method: OUT_OF_TURN } as RequestMessage) : message);
      },
    },
  });
  connection.onRequest(OUT_OF_TURN, () =>
    phase === 'new' || phase === 'starting'
      ? new ResponseError(ErrorCodes.ServerNotInitialized, 'The server is not initialized.')
      : new ResponseError(ErrorCodes.InvalidRequest, `The server is ${phase} already.`),
  );
  connection.onInitialize(async (params) => {
    phase = 'starting';
    const { result, stop } = await start(connection, params).catch((error: unknown) => {
      phase = 'new';
      throw error;
    });
    phase = 'running';
    connection.onShutdown(() => {
      phase = 'shut down';
      stop();
    });
    return result;
  });
  // Node would end the process, and any request to the editor can be answered with an error.
  process.on('unhandledRejection', (error) => reportFault('a message to the editor', error));
  connection.listen();
}
