import type { RequestListener } from 'node:http';
import type { Socket } from 'node:net';

/** A request that waits takes memory, and Node reads on for as long as no reply is written. */
const MOST_WAITING = 1000;

/**
 * Starts on a pipelined request only when the replies before it are sent. Node never closes a reply that is still
 * queued when its client leaves, so a file that was opened for it would stay open.
 */
export function inTurn(listener: RequestListener): RequestListener {
  const waiting = new WeakMap<Socket, number>();
  return (request, response) => {
    const { socket } = request;
    const answer = () => {
      if (!socket.destroyed) listener(request, response);
    };
    if (response.socket) {
      answer();
      return;
    }
    const ahead = waiting.get(socket) ?? 0;
    if (ahead >= MOST_WAITING) socket.destroy();
    waiting.set(socket, ahead + 1);
    response.once('socket', () => {
      waiting.set(socket, (waiting.get(socket) ?? 1) - 1);
      // Node is still handing the socket over.
      process.nextTick(answer);
    });
  };
}
