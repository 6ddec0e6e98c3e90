import type { ServerResponse } from 'node:http';
import { scrapeAnswerer, type GatherSource, type HandlerOptions } from './scrape.js';

// The parts of `node:http`'s request and response that are used, so that a consumer needs no typings for Node.js.
interface NodeRequest {
  readonly method?: string;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
}

interface NodeResponse {
  readonly headersSent: boolean;
  writeHead(status: number, headers: Record<string, string>): unknown;
  end(body?: Uint8Array): unknown;
}

/**
 * Answers scrapes for `node:http`, Express and any other server that passes Node's request and response.
 *
 * @example
 * app.get('/metrics', metricsHandler(registry));
 */
export function metricsHandler(
  registry: Partial<GatherSource>,
  options: HandlerOptions = {},
): (request: NodeRequest, response: NodeResponse) => Promise<void> {
  const answer = scrapeAnswerer(registry, options);
  return async ({ method = 'GET', headers: given }, response) => {
    const { status, headers, body, release } = await answer({ method, header: (name) => String(given[name] ?? '') });
    // Middleware with a timeout of its own may have answered meanwhile.
    if (response.headersSent) return;
    response.writeHead(status, headers);
    if (release && writesToSocket(response)) response.once('finish', release);
    response.end(body);
  };
}

/** Whether the body goes straight to a socket. A cache, a mock or a serverless adapter may keep it after `finish`. */
function writesToSocket(response: object): response is ServerResponse {
  if ((response as Partial<ServerResponse>).socket?.localPort === undefined) return false;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- on first use, to keep importing the library light
  const { prototype } = (require('node:http') as { ServerResponse: typeof ServerResponse }).ServerResponse;
  return (response as ServerResponse).end === prototype.end;
}

/**
 * Answers scrapes for servers built on the Fetch API's `Request` and `Response`, such as Hono and Next.js.
 *
 * @example
 * export const GET = metricsFetchHandler(registry);
 */
export function metricsFetchHandler(
  registry: Partial<GatherSource>,
  options: HandlerOptions = {},
): (request: Request) => Promise<Response> {
  const answer = scrapeAnswerer(registry, options);
  return async ({ method, headers: given }) => {
    const { status, headers, body } = await answer({ method, header: (name) => given.get(name) ?? '' });
    return new Response(body, { status, headers });
  };
}
