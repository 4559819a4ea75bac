import { useEntityList } from 'entity-saga/react';
import { posts } from 'entity-saga/sagas';
import { useEffect, useRef } from 'react';
import { Button } from './controls.js';
import { PostList } from './PostList.js';
import { frontPage } from './routes.js';

export function HomePage() {
  const list = useEntityList(posts, frontPage);
  const { data, total, hasMore, isFetching, error } = list;

  // The keyboard carries on from the first new post.
  const section = useRef<HTMLElement>(null);
  const firstNew = useRef<number>(undefined);
  useEffect(() => {
    if (firstNew.current === undefined) return;
    section.current?.querySelectorAll<HTMLElement>('h2 a')[firstNew.current]?.focus();
    firstNew.current = undefined;
  }, [data.length]);

  function loadMore() {
    firstNew.current = data.length;
    void list.loadMore();
  }
  const retry = () => (firstNew.current === undefined ? list.refetch() : loadMore());

  return (
    <section ref={section}>
      <h1>Notes on ordinary work</h1>
      <p className="lede">Short pieces about bread, bicycles, tides and paying attention.</p>
      <PostList list={list} onRetry={retry} />
      {data.length > 0 && !error && (
        <div className="actions">
          {hasMore && (
            <Button className="primary" isBusy={isFetching} onClick={loadMore}>
              {isFetching ? 'Loading…' : 'Load more'}
            </Button>
          )}
          <span role="status">{`${data.length} of ${total} posts`}</span>
        </div>
      )}
    </section>
  );
}
