// The tests run this backend. They set its values, count its calls, and hold its answers back.
export async function ask(key, signal) {
  const response = await fetch(`${process.env.BACKEND}/${encodeURIComponent(key)}`, { signal });
  if (!response.ok) throw new Error(`a secret about ${key}`);
  return response.text();
}
