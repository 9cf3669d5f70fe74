// Runs in the browser: posts a form for useSubmit, and says why if that fails.

/** In English, for an app that does not translate them by their codes. */
export const reasons = {
  offline: "There is no connection. Check your network, and try again.",
  busy: "The site is busy. Please try again in a moment.",
  "too-large": "That is too large to send. Choose a smaller file.",
  unauthenticated: "You have been signed out. Sign in again in another tab, and then try again here.",
  forbidden: "You are not allowed to do that.",
  outdated: "The site has been updated. Copy what you have typed, and reload the page.",
  failed: "Something went wrong. Please try again.",
};

const codes: Record<number, keyof typeof reasons> = {
  // A redirect from something in front of the site, which is most likely its sign-in.
  0: "unauthenticated",
  401: "unauthenticated",
  403: "forbidden",
  408: "offline",
  409: "outdated",
  413: "too-large",
  429: "busy",
  502: "busy",
  503: "busy",
  504: "busy",
};

export class PostFailure extends Error {
  readonly code: keyof typeof reasons;

  constructor(code: keyof typeof reasons) {
    super(reasons[code]);
    this.code = code;
  }
}

export async function post(url: string, request: RequestInit, onProgress: (share: number) => void): Promise<Response> {
  const files = request.body instanceof FormData ? [...request.body.values()] : [];
  const bytes = files.reduce((sum, value) => sum + (typeof value === "string" ? 0 : value.size), 0);
  // Fermata.AspNetCore/Http/RouterRequests.cs reads these headers.
  const headers = { ...(request.headers as Record<string, string>), "fermata-submit": "1" };

  const sending =
    bytes > 0 ? upload(url, headers, request.body as FormData, onProgress) : fetch(url, { ...request, headers });
  const response = await sending.catch(async () => {
    // A server that refuses an upload may close the connection before the browser has read why. This runs no action.
    const asking = { ...request, headers: { ...headers, "fermata-size": `${bytes}` }, body: undefined };
    const reason = bytes > 0 ? await fetch(url, asking).catch(() => undefined) : undefined;
    if (!reason || reason.ok) throw new PostFailure("offline");
    return reason;
  });
  if (!response.ok) throw new PostFailure(codes[response.status] ?? "failed");
  return response;
}

/** `fetch` tells of no progress. */
function upload(
  url: string,
  headers: Record<string, string>,
  body: FormData,
  onProgress: (share: number) => void,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", url);
    request.responseType = "arraybuffer";
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.addEventListener("progress", ({ loaded, total }) => onProgress(loaded / total));
    request.addEventListener("loadend", () => {
      if (request.status === 0) reject(new Error("The upload broke off."));
      else resolve(request.responseURL === url.split("#")[0] ? responseOf(request) : Response.error());
    });
    onProgress(0);
    request.send(body);
  });
}

function responseOf(request: XMLHttpRequest): Response {
  const lines = [...request.getAllResponseHeaders().matchAll(/^(.+?): (.*)/gm)];
  const body = request.response as ArrayBuffer;
  return new Response(body.byteLength > 0 ? body : null, {
    status: request.status,
    headers: lines.map(([, name = "", value = ""]) => [name, value]),
  });
}
