// Calls to the server. Each posts a JSON object, and is answered by such objects, one a line.

// Thrown when nothing can be done or saved: the server is gone, refuses the page, or cannot write.
export class Stopped extends Error {}

const GONE = "It has been stopped. Start it again with “lacesat studio”, and use the new tab.";

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = chunk.value.split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop();
    yield* lines;
  }
  if (rest) yield rest;
}

// Returns `call(name, request, each, signal)`, which resolves to the answer's messages merged into
// one object. `each` gets them as they come, and `signal` can abort the call.
export function connect(token, fetch) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  const unlessGone = (error) => (error instanceof TypeError ? new Stopped(GONE) : error);

  async function* messagesOf(name, request, signal) {
    const body = JSON.stringify(request);
    const post = () => fetch(`/api/${name}`, { method: "POST", headers, body, signal });
    try {
      // Safari fails a call if the idle connection that it picks has just been closed. Every call
      // is safe to repeat: a task changes nothing, and a change names the step that it is made from.
      const response = await post().catch(post);
      if (response.status === 403 || response.status === 500)
        throw new Stopped((await response.json().catch(() => ({ error: GONE }))).error);
      for await (const line of linesOf(response)) yield JSON.parse(line);
    } catch (error) {
      throw unlessGone(error);
    }
  }

  return async function call(name, request = {}, each = () => {}, signal = undefined) {
    const answer = {};
    for await (const message of messagesOf(name, request, signal)) {
      Object.assign(answer, message);
      await each(message);
    }
    if (answer.error)
      throw Object.assign(new Error(answer.error), { needsGrid: answer.needs_grid });
    return answer;
  };
}
