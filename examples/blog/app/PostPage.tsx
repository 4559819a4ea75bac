import { useEntity, useEntityList } from 'entity-saga/react';
import { posts } from 'entity-saga/sagas';
import { Comments } from './Comments.js';
import { Link } from './navigation.js';
import { PostArticle } from './PostArticle.js';
import type { PostData } from './PostList.js';
import { Absent, Failed } from './states.js';

/** It mounts only once the post is there, so the server needs a second render to fill it. */
function BySameAuthor({ post }: { post: PostData }) {
  const { data } = useEntityList(posts, { userId: post.userId });
  const others = data.filter(({ id }) => id !== post.id);
  if (!others.length) return null;
  return (
    <nav className="part" aria-labelledby="same-author">
      <h2 id="same-author">From the same pen</h2>
      {others.map(({ id, title }) => (
        <p key={id}>
          <Link href={`/posts/${id}`}>{title}</Link>
        </p>
      ))}
    </nav>
  );
}

export function PostPage({ id }: { id: number }) {
  const { data: post, error, refetch } = useEntity(posts, id);
  if (!post || error?.code === 'not_found') {
    return <Absent what="post" error={error} onRetry={refetch} />;
  }
  return (
    <>
      {error && <Failed what="the latest version" error={error} onRetry={refetch} />}
      <PostArticle post={post} />
      <Comments postId={id} />
      <BySameAuthor post={post} />
    </>
  );
}
