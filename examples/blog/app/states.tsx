import type { RequestError } from 'entity-saga';
import { Button } from './controls.js';
import { Link } from './navigation.js';

export function explain({ code, status }: RequestError): string {
  if (code === 'not_found') return 'The post no longer exists.';
  if (code === 'timeout') return 'The API took too long to answer.';
  if (status === 422) return 'The API refused it.';
  if (status === 502 || !status) return 'The API could not be reached.';
  return `The API answered with error ${status}.`;
}

export function Loading({ what }: { what: string }) {
  return (
    <div className="loading" role="status">
      <p>{`Loading ${what}…`}</p>
      <span />
      <span />
      <span />
    </div>
  );
}

export function Failed(props: { what: string; error: RequestError; onRetry(): void }) {
  function retry() {
    // This button is about to go, and would take the focus with it.
    document.getElementById('main')?.focus({ preventScroll: true });
    props.onRetry();
  }
  return (
    <div className="notice bad failed" role="alert">
      <p>
        <strong>{`Could not load ${props.what}.`}</strong> {explain(props.error)}
      </p>
      <Button onClick={retry}>Try again</Button>
    </div>
  );
}

export function NotFound({ what }: { what: string }) {
  return (
    <>
      <h1>Not found</h1>
      <p className="lede">{`There is no such ${what}. It may have been deleted.`}</p>
      <p>
        <Link href="/">Back to all posts</Link>
      </p>
    </>
  );
}

/** Stands in for a page whose record is not there: yet, at all, or for now. */
export function Absent(props: { what: string; error?: RequestError; onRetry(): void }) {
  const { what, error, onRetry } = props;
  if (!error) return <Loading what={`the ${what}`} />;
  if (error.code === 'not_found') return <NotFound what={what} />;
  return (
    <>
      <h1>{`This ${what} is unavailable`}</h1>
      <Failed what={`the ${what}`} error={error} onRetry={onRetry} />
    </>
  );
}
