import type { Dispatch, UnknownAction } from 'redux';

/** One HTTP call, as the panel lists it. */
export interface Call {
  id: string;
  from: 'server' | 'browser';
  method: string;
  url: string;
  /** Missing while the call is in flight. */
  outcome?: number | 'aborted' | 'failed';
}

const MOST_CALLS = 50;

const callSeen = (call: Call) => ({ type: 'calls/seen', call });
export const callsCleared = () => ({ type: 'calls/cleared' });

export function callsReducer(calls: Call[] = [], action: UnknownAction): Call[] {
  if (action.type === 'calls/cleared') return [];
  if (action.type !== 'calls/seen') return calls;
  const call = action.call as Call;
  return call.outcome
    ? calls.map((each) => (each.id === call.id ? call : each))
    : [...calls, call].slice(-MOST_CALLS);
}

/** Wraps the browser's `fetch`, so that the panel lists what is really sent. */
export function reportFetches(dispatch: Dispatch): void {
  const send = window.fetch;
  let count = 0;
  window.fetch = async (input, init) => {
    const call: Call = {
      id: `browser-${count++}`,
      from: 'browser',
      method: init?.method ?? 'GET',
      url: String(input),
    };
    dispatch(callSeen(call));
    try {
      const response = await send(input, init);
      dispatch(callSeen({ ...call, outcome: response.status }));
      return response;
    } catch (error) {
      dispatch(callSeen({ ...call, outcome: init?.signal?.aborted ? 'aborted' : 'failed' }));
      throw error;
    }
  };
}
