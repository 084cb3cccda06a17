// TypeScript declares WebAssembly only among the browser's types.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

/** A built kernel module's exports, compiled on first use so that start-up does not pay for it. */
export function lazyModule<Exports>(base64: string): () => Exports {
  let loaded: Exports | undefined;
  return (): Exports => {
    loaded ??= new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, 'base64'))).exports as Exports;
    return loaded;
  };
}
