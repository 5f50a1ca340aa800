import { useEffect, useState } from 'preact/hooks';
import { recall, remember } from './storage.js';

/** The link that `serve` prints ends in `#token=…`. The token leaves the address bar, so that the URL can be shared. */
function takeFromLink(): string | null {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (token !== null) history.replaceState(null, '', location.pathname + location.search);
  return token;
}

/** The token that this tab holds; empty for none. */
export function useToken(): [string, (token: string) => void] {
  const [token, setToken] = useState(() => takeFromLink() ?? recall('sessionStorage', 'token'));
  useEffect(() => remember('sessionStorage', 'token', token), [token]);
  // A link that is pasted over the open page does not load it again.
  useEffect(() => {
    addEventListener('hashchange', () => {
      const linked = takeFromLink();
      if (linked !== null) setToken(linked);
    });
  }, []);
  return [token, setToken];
}
