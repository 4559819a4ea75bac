import type { DataOf, ListResult } from 'entity-saga';
import type { posts } from 'entity-saga/sagas';
import { Byline } from './Byline.js';
import { Link } from './navigation.js';
import { Failed, Loading } from './states.js';

export type PostData = DataOf<typeof posts>;

export const paragraphsOf = (text: string): string[] => text.split(/\n\s*\n/);

/** A list in any state. A failure leaves the posts that did load on show. */
export function PostList({ list, onRetry }: { list: ListResult<PostData>; onRetry(): void }) {
  if (list.status === 'loading') return <Loading what="the posts" />;
  const isEmpty = !list.data.length;
  return (
    <>
      {list.data.map((post) => (
        <article key={post.id} className="teaser">
          <h2>
            <Link href={`/posts/${post.id}`}>{post.title}</Link>
          </h2>
          <Byline userId={post.userId} />
          <p>{paragraphsOf(post.body)[0]}</p>
        </article>
      ))}
      {list.error ? (
        <Failed
          what={isEmpty ? 'the posts' : 'all the posts'}
          error={list.error}
          onRetry={onRetry}
        />
      ) : (
        isEmpty && <p className="empty">No posts yet.</p>
      )}
    </>
  );
}
