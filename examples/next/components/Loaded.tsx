import type { RequestError, Status } from 'entity-saga';
import type { ReactNode } from 'react';

interface Props<Data> {
  result: { data?: Data; status: Status; error?: RequestError; refetch(): unknown };
  children(data: Data): ReactNode;
}

/** Shows a hook's data, or else that it is loading or why it failed. */
export function Loaded<Data>({ result, children }: Props<Data>) {
  const { data, status, error, refetch } = result;
  if (error) {
    return (
      <span className="failure">
        {error.message} <button onClick={() => refetch()}>Try again</button>
      </span>
    );
  }
  if (status !== 'success' || data === undefined) return <span role="status">Loading…</span>;
  return children(data);
}
