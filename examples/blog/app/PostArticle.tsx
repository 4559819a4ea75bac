import type { EntityError } from 'entity-saga';
import { useMutation } from 'entity-saga/react';
import { posts } from 'entity-saga/sagas';
import { useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { Byline } from './Byline.js';
import { Button } from './controls.js';
import { useShell } from './navigation.js';
import { PostEditor, type Draft } from './PostEditor.js';
import { paragraphsOf, type PostData } from './PostList.js';
import { explain } from './states.js';

function DeleteButton({ post: { id, title } }: { post: PostData }) {
  const { navigate, notify } = useShell();
  const [remove] = useMutation(posts.actions.remove);

  function onClick() {
    if (!confirm(`Delete “${title}” and its comments?`)) return;
    // The post leaves every list at once, and comes back by itself if the API refuses.
    navigate('/');
    remove(id).then(
      () => notify({ text: `Deleted “${title}”.` }),
      (error: EntityError) =>
        notify({ text: `Could not delete “${title}”. ${explain(error)}`, isError: true }),
    );
  }
  return <Button onClick={onClick}>Delete</Button>;
}

export function PostArticle({ post }: { post: PostData }) {
  const { notify } = useShell();
  const [update, saving] = useMutation(posts.actions.update);
  const [draft, setDraft] = useState<Draft>();
  const editButton = useRef<HTMLButtonElement>(null);

  function edit({ title, body }: Draft) {
    saving.reset();
    setDraft({ title, body });
  }
  function close() {
    flushSync(() => setDraft(undefined));
    editButton.current?.focus();
  }
  function save(edited: Draft) {
    close();
    update(post.id, edited).catch((error: EntityError) => {
      if (editButton.current) setDraft(edited);
      // The visitor has left this page, so there is no editor to reopen.
      else notify({ text: `Could not save “${edited.title}”. ${explain(error)}`, isError: true });
    });
  }

  if (draft) {
    return (
      <PostEditor
        draft={draft}
        error={saving.error}
        onChange={setDraft}
        onSave={save}
        onCancel={close}
      />
    );
  }
  return (
    <article className="post">
      <h1>{post.title}</h1>
      <Byline userId={post.userId} />
      {paragraphsOf(post.body).map((text, i) => (
        <p key={i}>{text}</p>
      ))}
      <div className="actions">
        <Button ref={editButton} isBusy={saving.isPending} onClick={() => edit(post)}>
          Edit
        </Button>
        <DeleteButton post={post} />
        <span role="status">
          {saving.isPending && 'Saving…'}
          {saving.status === 'success' && 'Saved.'}
        </span>
      </div>
    </article>
  );
}
