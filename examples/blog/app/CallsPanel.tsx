import { users } from 'entity-saga/sagas';
import { useEffect, useRef, useState } from 'react';
import { useDispatch, useSelector } from 'react-redux';
import { callsCleared, type Call } from './calls.js';
import { Button, useIsLive } from './controls.js';
import type { State } from './store.js';
import { readSwitches, toCookie, type Switches } from './switches.js';

const AUTHOR_IDS = [1, 2, 3, 4, 5, 6, 7, 8];

function SwitchBoard({ first }: { first: Switches }) {
  const [switches, setSwitches] = useState(first);
  const isLive = useIsLive();

  // Another tab may have changed the cookie.
  useEffect(() => {
    const reread = () => setSwitches(readSwitches(document.cookie));
    addEventListener('focus', reread);
    return () => removeEventListener('focus', reread);
  }, []);

  function flip(name: keyof Switches) {
    const next = { ...switches, [name]: !switches[name] };
    document.cookie = `${toCookie(next)}; path=/; samesite=lax`;
    setSwitches(next);
  }
  const toggle = (name: keyof Switches, label: string) => (
    <label>
      <input
        type="checkbox"
        role="switch"
        disabled={!isLive}
        checked={switches[name]}
        onChange={() => flip(name)}
      />
      {label}
    </label>
  );
  return (
    <div className="switches">
      {toggle('slow', 'Slow API')}
      {toggle('failing', 'Failing API')}
    </div>
  );
}

function CallRow({ call: { from, method, url, outcome } }: { call: Call }) {
  const isGood = typeof outcome === 'number' && outcome < 400;
  return (
    <li>
      <code>{`${method} ${url.replace(/^\/api/, '')}`}</code>
      <span className={isGood ? 'good' : outcome ? 'bad' : undefined}>{outcome ?? '…'}</span>
      <small>{from}</small>
    </li>
  );
}

function CallList() {
  const calls = useSelector((state: State) => state.calls);
  const list = useRef<HTMLOListElement>(null);
  useEffect(() => {
    list.current?.scrollTo(0, list.current.scrollHeight);
  }, [calls]);

  if (!calls.length) return <p>No calls yet.</p>;
  return (
    <ol ref={list} tabIndex={0} aria-label="Calls, oldest first">
      {calls.map((call) => (
        <CallRow key={call.id} call={call} />
      ))}
    </ol>
  );
}

export function CallsPanel({ firstSwitches }: { firstSwitches: Switches }) {
  const dispatch = useDispatch();
  const isLive = useIsLive();

  function askForAuthors() {
    for (const id of AUTHOR_IDS) dispatch(users.actions.invalidate(id));
    for (const id of [...AUTHOR_IDS, ...AUTHOR_IDS, ...AUTHOR_IDS]) {
      dispatch(users.actions.request(id));
    }
  }

  return (
    <aside id="calls" tabIndex={-1} aria-labelledby="calls-title">
      <h2 id="calls-title">HTTP calls</h2>
      <p>
        Every byline asks for its own author. Equal requests share a call, ids are batched, and what
        is fresh is not fetched again.
      </p>
      <SwitchBoard first={firstSwitches} />
      {isLive ? <CallList /> : <p>The list and the buttons need JavaScript.</p>}
      <div className="actions">
        <Button onClick={askForAuthors}>Ask for 8 authors, 3 times</Button>
        <Button onClick={() => dispatch(callsCleared())}>Clear</Button>
      </div>
    </aside>
  );
}
