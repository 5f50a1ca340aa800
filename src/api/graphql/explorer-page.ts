// A small explorer of our own: GraphiQL would need the internet, or tens of megabytes of packages.

export const EXPLORER_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Hotsearch GraphQL</title>
<link rel="icon" href="data:,">
<style>
  :root { color-scheme: light dark; font: 15px system-ui, sans-serif }
  * { box-sizing: border-box }
  body { margin: 0; padding: 12px; display: flex; flex-direction: column; gap: 12px; height: 100vh }
  header { display: flex; flex-wrap: wrap; gap: 8px; align-items: center }
  h1 { font-size: 18px; margin: 0 auto 0 0 }
  main { display: grid; gap: 12px; flex: 1; min-height: 0; grid-auto-rows: minmax(20em, 1fr);
    grid-template-columns: repeat(auto-fit, minmax(20em, 1fr)) }
  section { display: flex; flex-direction: column; gap: 4px; min-width: 0 }
  button, input, select { font: inherit; padding: 4px 10px }
  textarea, pre { flex: 1; margin: 0; padding: 8px; overflow: auto; resize: none; font: 13px/1.5 monospace;
    border: 1px solid #8886; border-radius: 6px }
  pre { white-space: pre-wrap }
  #variables { flex: 0 0 6em }
</style>
<header>
  <h1>Hotsearch GraphQL</h1>
  <select id="example" aria-label="Example"></select>
  <input id="token" type="password" placeholder="Token, if any" aria-label="Token" autocomplete="off">
  <button id="run" title="Ctrl+Enter">Run</button>
  <button id="stop" disabled>Stop</button>
</header>
<main>
  <section>
    <label for="query">Operation</label><textarea id="query" spellcheck="false"></textarea>
    <label for="variables">Variables</label><textarea id="variables" spellcheck="false">{}</textarea>
  </section>
  <section><span id="state" role="status">Answer</span><pre id="answer" tabindex="0"></pre></section>
  <section>
    <input id="search" type="search" placeholder="Search the schema" aria-label="Search the schema">
    <pre id="schema" tabindex="0"></pre>
  </section>
</main>
<script type="module" src="graphql/explorer.js"></script>
</html>
`;

const ITEMS = '    items { rank keyword count }\n';

const EXAMPLES = {
  'Top ten': `{\n  allTime: top10 {\n${ITEMS}  }\n  recent: top10(window: "30m", province: "广东") {\n    from to total\n${ITEMS}  }\n}`,
  Trending: '{\n  trending {\n    items { rank keyword count score label }\n  }\n}',
  'A 4 s window, every 2 s': `subscription {\n  top10(window: "4s", slide: "2s") {\n    from to\n${ITEMS}  }\n}`,
  'Counts as they change': 'subscription {\n  countsChanged {\n    items { keyword count }\n  }\n}',
  'Count a search': 'mutation {\n  events(events: [{ keyword: "裸海蝶" }]) {\n    accepted rejected\n  }\n}',
};

export const EXPLORER_SCRIPT = String.raw`
const examples = ${JSON.stringify(EXAMPLES)};
const $ = (id) => document.getElementById(id);
let socket;

function show(state, answer) {
  $('state').textContent = state;
  if (answer) $('answer').textContent = JSON.stringify(answer, null, 2);
}

function stop() {
  if (socket) socket.onclose = socket.onmessage = null;
  socket?.close();
  $('stop').disabled = true;
}

function follow(payload, headers) {
  socket = new WebSocket(location.origin.replace('http', 'ws') + location.pathname, 'graphql-transport-ws');
  const send = (message) => socket.send(JSON.stringify(message));
  let answers = 0;
  $('stop').disabled = false;
  socket.onopen = () => send({ type: 'connection_init', payload: headers });
  socket.onclose = ({ reason }) => (stop(), show('Disconnected. ' + reason));
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    if (message.type === 'connection_ack') (send({ type: 'subscribe', id: '1', payload }), show('Listening'));
    if (message.type === 'next') show('Listening: answer ' + ++answers, message.payload);
    if (message.type === 'error') (stop(), show('Failed', { errors: message.payload }));
  };
}

async function run() {
  stop();
  try {
    const payload = { query: $('query').value, variables: JSON.parse($('variables').value || '{}') };
    const headers = $('token').value ? { authorization: 'Bearer ' + $('token').value } : {};
    if (/^\s*subscription\b/m.test(payload.query)) return follow(payload, headers);
    const response = await fetch('graphql', { method: 'POST', headers, body: JSON.stringify(payload) });
    show('Answer: HTTP ' + response.status, await response.json());
  } catch (error) {
    show('Failed', { message: error.message });
  }
}

$('example').append(...Object.keys(examples).map((name) => new Option(name)));
($('example').onchange = () => ($('query').value = examples[$('example').value]))();
$('run').onclick = run;
$('stop').onclick = () => (stop(), show('Stopped'));
onkeydown = (event) => void (event.key === 'Enter' && (event.ctrlKey || event.metaKey) && run());

const types = (await (await fetch('schema.graphql')).text()).split(/(?<=^}|^scalar \w+)\n\n/m);
const isRoot = (type) => /^type (Query|Mutation|Subscription) /m.test(type);
types.sort((a, b) => isRoot(b) - isRoot(a));
($('search').oninput = () => {
  const wanted = $('search').value.toLowerCase();
  $('schema').textContent = types.filter((type) => type.toLowerCase().includes(wanted)).join('\n\n');
})();
`;
