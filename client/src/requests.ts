import type { LanguageClient } from 'vscode-languageclient/node';
import type { Requests } from '../../server/src/lsp/protocol';

export function request<Method extends keyof Requests>(
  client: LanguageClient,
  method: Method,
  params: Requests[Method]['params'],
): Promise<Requests[Method]['result']> {
  return client.sendRequest(method, params);
}
