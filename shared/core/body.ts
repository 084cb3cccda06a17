/** The content of a file. A large one can be given in pieces, which spares a copy of it. */
export type Body = string | Uint8Array | readonly Uint8Array[];

export function piecesOf(body: Body): readonly (string | Uint8Array)[] {
  return typeof body === 'string' || body instanceof Uint8Array ? [body] : body;
}

export function joined(body: Body): string | Uint8Array {
  return typeof body === 'string' || body instanceof Uint8Array ? body : Buffer.concat(body);
}
