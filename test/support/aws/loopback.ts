import { Socket } from 'node:net';

export const HOST = '127.0.0.1';

export function requireLoopback(options) {
  if (options.path || options.host === HOST) return;
  throw new Error(`A test may connect only to ${HOST}: a client is missing its endpoint`);
}

// A client without an endpoint would turn to AWS. This stops it before it can even look up the name.
const connect = Socket.prototype.connect;
Socket.prototype.connect = function (...args) {
  requireLoopback(args.flat()[0]);
  return connect.apply(this, args);
};

/** The access key is the caller's name, by which the gateway tells callers apart. */
export function sdkEnvironment(endpoint, caller, region) {
  requireLoopback({ host: new URL(endpoint).hostname });
  return {
    AWS_ENDPOINT_URL: endpoint,
    AWS_REGION: region,
    AWS_ACCESS_KEY_ID: caller,
    AWS_SECRET_ACCESS_KEY: 'dummy',
    AWS_SESSION_TOKEN: '',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: '/dev/null',
    AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  };
}
