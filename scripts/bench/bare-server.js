// Answers every request with one file, which it reads whole or streams, and does nothing else.
import { createReadStream, readFile, statSync } from 'node:fs';
import { createServer } from 'node:http';

const file = process.argv[2];
const { size } = statSync(file);

const server = createServer((_, response) => {
  if (size < 1e6) readFile(file, (_error, bytes) => response.end(bytes));
  else createReadStream(file).pipe(response.setHeader('Content-Length', size));
}).listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}/`));
