import express, { type ErrorRequestHandler } from 'express';
import { BadRequest } from '../errors.ts';
import { route, sendJson, type Service } from '../extensions/route.ts';
import { answerQuery } from './query.ts';

/** Room for a look-up of several thousand ids. */
const MAX_BODY_KIB = 256;

/** The handlers of the gallery's one POST. Its body is JSON whatever type it states. */
export function queryHandlers(service: Service) {
  return [
    express.json({ type: () => true, limit: MAX_BODY_KIB * 1024 }),
    explainBody,
    route(service, (call) =>
      sendJson(call, answerQuery(call.request.body, call.extensions, call.addresses().api)),
    ),
  ];
}

const explainBody: ErrorRequestHandler = (error: { type?: string }, _request, _response, next) => {
  next(
    error.type === 'entity.too.large'
      ? new BadRequest(`The query is over the limit of ${MAX_BODY_KIB} KiB.`, 413)
      : new BadRequest('This is not a gallery query, because it is not JSON.'),
  );
};
