import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { HttpClient } from './http-client.js';

/** Answers so many requests on each connection with their bodies, and hangs up on the next. */
async function startServer(answers: number) {
  const seen = new Map<Socket, number>();
  const server = createServer((request, response) => {
    seen.set(request.socket, (seen.get(request.socket) ?? 0) + 1);
    if (seen.get(request.socket)! > answers) request.socket.destroy();
    else request.pipe(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  return {
    put: async (text: string) =>
      String((await new HttpClient().send({ method: 'PUT', url, body: Buffer.from(text) })).body),
    requestsByConnection: () => [...seen.values()],
    stop: () => server.close().closeAllConnections(),
  };
}

it('sends a request again when the server hangs up on a connection that was kept', async () => {
  const server = await startServer(1);
  expect(await server.put('first')).toBe('first');
  expect(await server.put('second').finally(server.stop)).toBe('second');
  expect(server.requestsByConnection()).toEqual([2, 1]);
});

it('fails when the server hangs up on a new connection', async () => {
  const server = await startServer(0);
  await expect(server.put('first').finally(server.stop)).rejects.toThrow(/^127\.0\.0\.1:\d+: /);
  expect(server.requestsByConnection()).toEqual([1]);
});
