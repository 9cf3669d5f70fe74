// How a Next.js app lets the browser read from a .NET API.
export async function GET(request) {
  const response = await fetch(`${process.env.API}/api/visitor${request.nextUrl.search}`);
  return Response.json(await response.json());
}
