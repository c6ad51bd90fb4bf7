// Answers each body that it knows with the bytes that were recorded for it, and does nothing else.
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const recorded = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const replies = new Map(recorded.map(([body, reply]) => [body, Buffer.from(reply, 'base64')]));

const server = createServer((request, response) => {
  let body = '';
  request.on('data', (chunk) => (body += chunk));
  request.on('end', () => response.end(replies.get(body.trimEnd())));
}).listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}/`));
