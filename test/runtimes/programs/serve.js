// Serves a worker on Bun or Deno, and prints the port.
export function serve(worker) {
  const address = { hostname: '127.0.0.1', port: 0 };
  const fetch = (request) => worker.fetch(request, process.env);

  const { port } = globalThis.Bun
    ? Bun.serve({ ...address, fetch })
    : Deno.serve({ ...address, onListen() {} }, fetch).addr;
  console.log(String(port));
}
